package org.dglmppm.discount.mcmc;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.prior.Prior;

/**
 * Carries the partition along when the change rate moves, so that a chain can travel the ridge
 * between many mild breaks and few strong ones in one step.
 *
 * <p>Site r breaks when a hidden uniform is below p_r, whose odds are the rate's times a weight
 * learned in warm-up. Holding the uniforms, a higher rate adds breaks and a lower one removes them;
 * the weights spare the breaks that the data insist on.
 */
final class RateCoupling {

  /** Beyond this a rate, or its complement, has too few digits left to couple. */
  private static final double LOGIT_LIMIT = 30;

  private static final double RESOLUTION = 0x1p53;

  /** A frequency must lie this many standard errors from the mean rate to earn a weight. */
  private static final double SIGNAL = 3;

  final boolean[] proposed;
  private final Path path;
  private final SplittableRandom random;
  private final double[] weight;
  private final double[] logWeight;
  private final int[] flips;

  /** The chance that each weighted site stays as it is, out of the resolution; -1 at the others. */
  private final long[] limits;

  private int[] weightedSites;
  private int proposedCount;

  RateCoupling(Path path, SplittableRandom random) {
    this.path = path;
    this.random = random;
    proposed = new boolean[path.n];
    weight = new double[path.n];
    logWeight = new double[path.n];
    flips = new int[path.n];
    limits = new long[path.n];
  }

  /** Sets the weights from each site's break frequency; must precede the first proposal. */
  void tune(double[] frequency, double rate, double effectiveDraws) {
    // Noise in the weights adds up over every site that a move changes, so keep only clear signal.
    double noise =
        SIGNAL * SIGNAL * rate * (1 - rate) / effectiveDraws
            + 1 / (effectiveDraws * effectiveDraws);
    for (int site = 1; site < path.n; site++) {
      double excess = frequency[site] - rate;
      double kept = excess * excess > noise ? 1 - noise / (excess * excess) : 0;
      double probability = rate + kept * excess;
      // A zero weight leaves a known site out of the product.
      weight[site] = path.known[site] ? 0 : probability / (1 - probability) * (1 - rate) / rate;
      logWeight[site] = Math.log(weight[site]);
      limits[site] = kept > 0 || path.known[site] ? 0 : -1;
    }
    weightedSites = IntStream.range(1, path.n).filter(site -> limits[site] == 0).toArray();
  }

  /** Fills {@link #proposed} for a new logit of the rate; returns its terms of the log ratio. */
  double propose(double logit) {
    double current = path.coordinates[DiscountModel.RATE];
    if (!(Math.max(Math.abs(logit), Math.abs(current)) < LOGIT_LIMIT)) {
      return Double.NEGATIVE_INFINITY;
    }
    double odds = Fast.exp(current);
    double newOdds = Fast.exp(logit);
    boolean rising = logit > current;
    Prior prior = path.model.cohesion().rate();
    double logRatio =
        prior.logDensity(logit)
            - prior.logDensity(current)
            + path.freeSites * (Special.softplus(current) - Special.softplus(logit));
    double factor = rising ? 1 : newOdds / odds;
    double plainRatio = (1 + odds) / (1 + newOdds);
    logRatio -= (path.n - 1 - weightedSites.length) * Fast.log(plainRatio);
    for (int site : weightedSites) {
      double ratio = (1 + weight[site] * odds) / (1 + weight[site] * newOdds);
      logRatio -= Fast.log(ratio);
      limits[site] = (long) (factor * ratio * RESOLUTION);
    }
    int flipCount = findFlips((long) (factor * plainRatio * RESOLUTION), rising ? 1 : 0);
    System.arraycopy(path.breaks, 0, proposed, 0, path.n);
    proposedCount = path.count;
    for (int i = 0; i < flipCount; i++) {
      logRatio += set(flips[i], rising);
    }
    return hasRoom() ? logRatio : Double.NEGATIVE_INFINITY;
  }

  /** Lists the sites whose uniform is past its limit. Bit tricks avoid unpredictable branches. */
  private int findFlips(long plainLimit, int rising) {
    int flipCount = 0;
    for (int site = 1; site < path.n; site++) {
      long limit = limits[site] < 0 ? plainLimit : limits[site];
      flips[flipCount] = site;
      flipCount +=
          (int) ((limit - 1 - (random.nextLong() >>> 11)) >>> 63)
              & (rising ^ (path.breaks[site] ? 1 : 0));
    }
    return flipCount;
  }

  private double set(int site, boolean isBreak) {
    if (path.known[site]) {
      return 0;
    }
    proposed[site] = isBreak;
    proposedCount += isBreak ? 1 : -1;
    return isBreak ? -logWeight[site] : logWeight[site];
  }

  private boolean hasRoom() {
    Cohesion cohesion = path.model.cohesion();
    for (int site = 1; cohesion.minLength() > 1 && site < path.n; site++) {
      if (proposed[site] && !cohesion.hasRoom(proposed, site)) {
        return false;
      }
    }
    return true;
  }

  void accept() {
    System.arraycopy(proposed, 0, path.breaks, 0, path.n);
    path.count = proposedCount;
  }
}
