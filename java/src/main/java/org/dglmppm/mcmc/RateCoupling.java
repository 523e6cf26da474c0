package org.dglmppm.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Special;
import org.dglmppm.partition.Prior;

/**
 * Carries the partition along when the change rate moves, so that a chain can travel the ridge
 * between many mild breaks and few strong ones in one step.
 *
 * <p>Site r breaks when a hidden uniform is below p_r, whose odds are the rate's times a weight
 * learned in warm-up. Holding the uniforms, a higher rate adds breaks and a lower one removes them;
 * the weights spare the breaks that the data insist on.
 */
final class RateCoupling {
  private static final double LOGIT_LIMIT = 30;

  final boolean[] proposed;
  private final Path path;
  private final SplittableRandom random;
  private final double[] weight;
  private final double[] logWeight;
  private int proposedCount;

  RateCoupling(Path path, SplittableRandom random) {
    this.path = path;
    this.random = random;
    proposed = new boolean[path.n];
    weight = new double[path.n];
    logWeight = new double[path.n];
    Arrays.fill(weight, 1);
  }

  /** Sets the weights from each site's break frequency over {@code iterations}. */
  void tune(double[] frequency, double rate, int iterations) {
    // Shrunk towards the mean rate by two breaks' worth, as most sites are rarely visited.
    double strength = 2.0 / iterations;
    for (int site = 1; site < path.n; site++) {
      double odds =
          (frequency[site] + strength / (1 - rate)) / (1 - frequency[site] + strength / rate);
      weight[site] = odds * (1 - rate) / rate;
      logWeight[site] = Math.log(weight[site]);
    }
  }

  /** Fills {@link #proposed} for a new logit of the rate; returns its terms of the log ratio. */
  double propose(double logit) {
    double current = path.coordinates[Model.RATE];
    if (!(Math.max(Math.abs(logit), Math.abs(current)) < LOGIT_LIMIT)) {
      return Double.NEGATIVE_INFINITY;
    }
    double odds = Math.exp(current);
    double newOdds = Math.exp(logit);
    boolean rising = logit > current;
    double fall = newOdds / odds;
    Prior prior = path.model.cohesion().rate();
    double logRatio =
        prior.logDensity(logit)
            - prior.logDensity(current)
            + path.freeSites * (Special.softplus(current) - Special.softplus(logit));
    double product = 1;
    System.arraycopy(path.breaks, 0, proposed, 0, path.n);
    proposedCount = path.count;
    for (int site = 1; site < path.n; site++) {
      if (path.known[site]) {
        continue;
      }
      double ratio = (1 + weight[site] * odds) / (1 + weight[site] * newOdds);
      product *= ratio;
      if (product > 1e200 || product < 1e-200) {
        logRatio -= Math.log(product);
        product = 1;
      }
      if (proposed[site] != rising && random.nextDouble() >= (rising ? ratio : fall * ratio)) {
        if (rising && !path.model.cohesion().hasRoom(proposed, site)) {
          return Double.NEGATIVE_INFINITY;
        }
        proposed[site] = rising;
        proposedCount += rising ? 1 : -1;
        logRatio += rising ? -logWeight[site] : logWeight[site];
      }
    }
    return logRatio - Math.log(product);
  }

  void accept() {
    System.arraycopy(proposed, 0, path.breaks, 0, path.n);
    path.count = proposedCount;
  }
}
