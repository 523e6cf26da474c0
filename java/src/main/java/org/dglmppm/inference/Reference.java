package org.dglmppm.inference;

import java.util.Arrays;
import org.apache.commons.math3.special.Erf;
import org.dglmppm.numeric.NormalCdf;

/**
 * Simulated values of a step, sorted, as the law by which to judge it. A value's score is the
 * normal quantile of its mid-rank, so that ties in counts share their probability.
 */
record Reference(double[] sorted) {
  /** Beyond the value that so many pass, the tail is taken to be exponential. */
  private static final int RESOLVED = 5;

  private static final int TAIL = 50;

  /** The tails are capped, since a break that no step has checked may be of any size. */
  double mean() {
    double least = -mirrored().cap();
    double most = cap();
    return Arrays.stream(sorted).map(value -> Math.max(least, Math.min(most, value))).sum()
        / sorted.length;
  }

  private double cap() {
    double high = sorted[sorted.length - 1 - TAIL];
    double reach = high - sorted[sorted.length / 2];
    return reach > 0 ? high + 2 * reach : sorted[sorted.length - 1 - RESOLVED];
  }

  double score(double value) {
    int below = countBelow(value);
    double share = ((below + countBelow(Math.nextUp(value))) / 2.0 + 0.5) / (sorted.length + 1);
    return Math.sqrt(2) * Erf.erfInv(2 * share - 1);
  }

  private int countBelow(double value) {
    int low = 0;
    for (int high = sorted.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] < value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Returns the greatest value whose score is at most this. */
  double threshold(double score) {
    int n = sorted.length;
    double passing = n * NormalCdf.at(-score);
    if (passing < RESOLVED) {
      double scale = Arrays.stream(sorted, n - TAIL, n).sum() / TAIL - sorted[n - TAIL - 1];
      return sorted[n - 1 - RESOLVED] + scale * Math.log(RESOLVED / Math.max(1e-12, passing));
    }
    double value = sorted[Math.max(0, n - 1 - (int) passing)];
    return score(value) > score ? sorted[Math.max(0, countBelow(value) - 1)] : value;
  }

  /** Returns the law of the values' negatives. */
  Reference mirrored() {
    double[] values = new double[sorted.length];
    Arrays.setAll(values, i -> -sorted[sorted.length - 1 - i]);
    return new Reference(values);
  }
}
