package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.numeric.Fast;

/**
 * Residuals of white noise with the outliers' labels summed out. Given those labels, a noisy
 * stretch that is all outliers could never become one of larger variance, or the reverse. Proposals
 * rest on the logs of the squares, which a few outliers hardly move.
 */
final class RawResiduals extends Residuals {
  // The mean and variance of the log of a squared standard normal.
  private static final double LOG_MEAN = -1.27;
  private static final double LOG_VARIANCE = 4.93;

  private static final Ladder LADDER = Ladder.NORMAL_OUTLIER;

  private final SplittableRandom random;
  private final double[] logSums;
  private final int[] counts;

  /** The chance that each row is an outlier, given those before it. */
  private final double[] filtered;

  /** Each class's precision in units of the noise's, and its weight over its sd. */
  private final double[] precisions = new double[LADDER.classes() + 1];

  private final double[] heights = new double[precisions.length];
  private final double[] sums = new double[precisions.length];
  private LabelPrior prior;

  RawResiduals(ChainState state, SplittableRandom random) {
    super(state);
    this.random = random;
    int n = state.model.length();
    logSums = new double[n + 1];
    counts = new int[n + 1];
    filtered = new double[n];
    for (int size = 1; size < precisions.length; size++) {
      precisions[size] = 1 / (1 + LADDER.sd(size) * LADDER.sd(size));
      heights[size] = LADDER.probability(size) * Math.sqrt(precisions[size]);
    }
  }

  @Override
  void read() {
    floor = state.values.floor;
    prior = new LabelPrior(state.model, state.values);
    for (int t = 0; t < filtered.length; t++) {
      double error = error(t);
      boolean seen = !Double.isNaN(error);
      logSums[t + 1] = logSums[t] + (seen ? Fast.log(error * error + 0.3 * floor) - LOG_MEAN : 0);
      counts[t + 1] = counts[t] + (seen ? 1 : 0);
    }
  }

  /** Returns an outlier's density, leaving the running sums over its classes. */
  private double outlying(double halfSquare) {
    for (int size = 1; size < sums.length; size++) {
      double exponent = halfSquare * precisions[size];
      double decay = exponent < 1e-4 ? 1 - exponent : exponent > 600 ? 0 : Fast.exp(-exponent);
      sums[size] = sums[size - 1] + heights[size] * decay;
    }
    return sums[sums.length - 1];
  }

  private double halfSquare(int t, double variance) {
    return 0.5 * error(t) * error(t) / variance;
  }

  /**
   * Returns the chance of row t's label after a row that is an outlier or not; 1 if it has none.
   */
  private double chanceOfLabel(int t, boolean afterOutlier) {
    if (t == filtered.length || Double.isNaN(error(t))) {
      return 1;
    }
    return outliers[t] != 0 ? prior.outlierRate(afterOutlier) : 1 - prior.outlierRate(afterOutlier);
  }

  @Override
  double logLikelihood(int from, int middle, int to, double left, double right) {
    double before = variance(left);
    double after = variance(right);
    double total =
        -0.5
            * ((counts[middle] - counts[from]) * Math.log(before)
                + (counts[to] - counts[middle]) * Math.log(after));
    double chance = from > 0 && outliers[from - 1] != 0 ? 1 : 0;
    for (int t = from; t < to; t++) {
      double halfSquare = halfSquare(t, t < middle ? before : after);
      if (Double.isNaN(halfSquare)) {
        chance = 0;
      } else {
        double rate = chance * prior.outlierRate(true) + (1 - chance) * prior.outlierRate(false);
        double outlying = rate * outlying(halfSquare);
        double density = outlying + (halfSquare > 600 ? 0 : (1 - rate) * Fast.exp(-halfSquare));
        chance = outlying / density;
        total += Fast.log(density);
      }
      filtered[t] = chance;
    }
    return total
        + Math.log(chance * chanceOfLabel(to, true) + (1 - chance) * chanceOfLabel(to, false));
  }

  @Override
  void accept(int from, int middle, int to, double left, double right) {
    logLikelihood(from, middle, to, left, right);
    double before = variance(left);
    double after = variance(right);
    for (int t = to - 1; t >= from; t--) {
      double outlying = filtered[t] * chanceOfLabel(t + 1, true);
      double regular = (1 - filtered[t]) * chanceOfLabel(t + 1, false);
      int size = 0;
      if (random.nextDouble() * (outlying + regular) < outlying) {
        double point = random.nextDouble() * outlying(halfSquare(t, t < middle ? before : after));
        do {
          size++;
        } while (size < sums.length - 1 && sums[size] <= point);
      }
      state.labels.set(state.labels.outlierTrack, t, size);
    }
  }

  /** Returns the squared sum of a stretch's logs about a centre, over their number. */
  private double explained(int from, int to, double centre) {
    int count = counts[to] - counts[from];
    double sum = logSums[to] - logSums[from] - count * centre;
    return count == 0 ? 0 : sum * sum / count;
  }

  @Override
  void logSplitGains(int from, int to, double[] out) {
    double centre = guess(from, to).centre();
    double whole = 2 * Math.PI * LOG_VARIANCE * (counts[to] - counts[from] + 1);
    for (int t = from + 1; t < to; t++) {
      double fit = (explained(from, t, centre) + explained(t, to, centre)) / LOG_VARIANCE;
      double width = whole / ((counts[t] - counts[from] + 1.0) * (counts[to] - counts[t] + 1));
      out[t] = 0.5 * (fit + Fast.log(width));
    }
  }

  @Override
  Guess guess(int from, int to) {
    int count = counts[to] - counts[from];
    int last = counts.length - 1;
    double centre =
        count > 0
            ? (logSums[to] - logSums[from]) / count
            : logSums[last] / Math.max(1, counts[last]);
    return new Guess(centre, Math.sqrt(LOG_VARIANCE / (count + 0.5) + 0.01));
  }
}
