package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;

/** What a path's residuals say of the log variance of any stretch of rows. */
final class Residuals {
  /** A wide part in the proposal covers stretches at the floor, where the likelihood is flat. */
  private static final double WIDE_SHARE = 0.15;

  private static final double WIDE_SD = 3;

  private final double[] squares;
  private final int[] counts;

  /** The log of 1, 2, 3, ..., as far as any stretch can count. */
  private final double[] logs;

  /** The least variance. */
  double floor;

  Residuals(int n) {
    squares = new double[n];
    counts = new int[n];
    logs = new double[2 * n + 1];
    for (int i = 0; i < logs.length; i++) {
      logs[i] = Fast.log(i + 1.0);
    }
  }

  /** Sets row t's sum of squares, and the number of terms in it. */
  void put(int t, double sum, int count) {
    squares[t] = sum;
    counts[t] = count;
  }

  // Sums are taken afresh: differences of running totals would lose a quiet stretch's digits.
  private double squares(int from, int to) {
    double sum = 0;
    for (int t = from; t < to; t++) {
      sum += squares[t];
    }
    return sum;
  }

  private int count(int from, int to) {
    int sum = 0;
    for (int t = from; t < to; t++) {
      sum += counts[t];
    }
    return sum;
  }

  double logLikelihood(int from, int to, double logVariance) {
    double variance = Math.max(floor, Math.exp(logVariance));
    return -0.5 * (count(from, to) * Math.log(variance) + squares(from, to) / variance);
  }

  /** Returns the log-likelihood integrated over the log variance, by Laplace's method. */
  private double logMarginal(double sum, int count) {
    double least = floor * count;
    double fit =
        count == 0
            ? 0
            : sum > least
                ? count * (Fast.log(sum) - logs[count - 1] + 1)
                : count * Fast.log(floor) + sum / floor;
    return -0.5 * (fit + logs[count]);
  }

  /**
   * Writes, at each site inside a stretch, roughly what a second variance from there would gain.
   */
  void logSplitGains(int from, int to, double[] out) {
    double sum = 0;
    int count = 0;
    for (int t = to - 1; t > from; t--) {
      sum += squares[t];
      count += counts[t];
      out[t] = logMarginal(sum, count);
    }
    double whole =
        logMarginal(sum + squares[from], count + counts[from]) - 0.5 * Math.log(4 * Math.PI);
    sum = 0;
    count = 0;
    for (int t = from + 1; t < to; t++) {
      sum += squares[t - 1];
      count += counts[t - 1];
      out[t] += logMarginal(sum, count) - whole;
    }
  }

  private double centre(int from, int to, int count) {
    // A stretch with no residuals of its own borrows those of the whole series.
    double mean = count > 0 ? squares(from, to) / count : squares(0, counts.length) / counts.length;
    return Math.log(Math.max(floor, mean));
  }

  private static double sd(int count) {
    return Math.sqrt(2.4 / (count + 0.5));
  }

  /** Proposes a stretch's log variance. */
  double draw(int from, int to, SplittableRandom random) {
    int count = count(from, to);
    double sd = random.nextDouble() < WIDE_SHARE ? WIDE_SD : sd(count);
    return centre(from, to, count) + sd * random.nextGaussian();
  }

  double logProposal(int from, int to, double logVariance) {
    int count = count(from, to);
    double gap = logVariance - centre(from, to, count);
    return Math.log(
        (1 - WIDE_SHARE) * normal(gap, sd(count)) + WIDE_SHARE * normal(gap, WIDE_SD) + 1e-300);
  }

  private static double normal(double gap, double sd) {
    return Math.exp(-0.5 * gap * gap / (sd * sd)) / (sd * Math.sqrt(2 * Math.PI));
  }
}
