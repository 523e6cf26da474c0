package org.dglmppm.inference;

import org.dglmppm.numeric.NormalCdf;

/**
 * Page's cumulative sum of normal scores, with the limit at which a stated share of independent
 * scores raise an alarm.
 */
record Cusum(double limit) {
  /** What each step takes off the sum. It suits a rise of two sds, and still gathers one of one. */
  private static final double ALLOWANCE = 1;

  private static final int CELLS = 20;

  static Cusum withRate(double rate) {
    double low = -10;
    double high = 10;
    while (high - low > 1e-4) {
      double middle = (low + high) / 2;
      if (new Cusum(middle).rate() > rate) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return new Cusum(high);
  }

  /** Returns the score above which a step that follows this sum raises an alarm. */
  double needed(double sum) {
    return limit + ALLOWANCE - sum;
  }

  /** After an alarm it starts again halfway, so that it neither lingers nor forgets. */
  double next(double sum, double score, boolean alarm) {
    return Math.max(0, alarm ? limit / 2 : Math.min(limit, sum + score - ALLOWANCE));
  }

  /** Returns the long-run share of alarms, by the Markov chain of Brook and Evans (1972). */
  double rate() {
    double width = Math.max(0, limit) / CELLS;
    double[] shares = new double[CELLS + 1];
    shares[0] = 1;
    double rate = 0;
    for (int round = 0; round < CELLS; round++) {
      double[] next = new double[shares.length];
      rate = 0;
      for (int from = 0; from <= CELLS; from++) {
        double below = 0;
        for (int to = 0; to <= CELLS; to++) {
          double top = Math.min(limit, (to + 0.5) * width);
          double reached = NormalCdf.at(top + ALLOWANCE - from * width);
          next[to] += shares[from] * (reached - below);
          below = reached;
        }
        rate += shares[from] * (1 - below);
      }
      next[CELLS / 2] += rate;
      shares = next;
    }
    return rate;
  }
}
