package org.dglmppm.discount.filter;

import org.dglmppm.family.Poolable;

/**
 * Scores a partition a block at a time, from running totals, for a level that does not drift. It
 * gives the filter's sum of log kernels but none of its states.
 */
public final class BlockScorer {
  private final LevelFilter filter;
  private final Poolable family;
  private final double[] alphaTotals;
  private final double[] betaTotals;
  private final int[] ends;
  private final double[] state = new double[2];

  private BlockScorer(LevelFilter filter, Poolable family) {
    this.filter = filter;
    this.family = family;
    double[] y = filter.series.y();
    alphaTotals = new double[y.length + 1];
    betaTotals = new double[y.length + 1];
    ends = new int[y.length];
    for (int t = 0; t < y.length; t++) {
      boolean missing = Double.isNaN(y[t]);
      alphaTotals[t + 1] =
          alphaTotals[t] + (missing ? 0 : filter.family.alphaGain(y[t], filter.k(t)));
      betaTotals[t + 1] = betaTotals[t] + (missing ? 0 : filter.family.betaGain(y[t], filter.k(t)));
    }
  }

  /** Returns a scorer that follows the filter's discount, or null if its model has none. */
  public static BlockScorer of(Filter filter) {
    if (filter instanceof LevelFilter level
        && filter.family instanceof Poolable family
        && filter.series.steps().isPlain()) {
      BlockScorer scorer = new BlockScorer(level, family);
      int n = scorer.ends.length;
      // Differences of totals are exact only while the totals are.
      return scorer.alphaTotals[n] + scorer.betaTotals[n] < 0x1p53 ? scorer : null;
    }
    return null;
  }

  /** The filter's drift must be 1. */
  public double score(boolean[] breaks) {
    int last = 0;
    for (int t = 1; t < ends.length; t++) {
      ends[last] = t;
      last += breaks[t] ? 1 : 0;
    }
    ends[last] = ends.length;
    filter.start(state, 0);
    double sum = 0;
    int start = 0;
    for (int block = 0; block <= last; block++) {
      double a = alphaTotals[ends[block]] - alphaTotals[start];
      double b = betaTotals[ends[block]] - betaTotals[start];
      sum += family.logPooledKernel(a, b, state[0], state[1]);
      state[0] += a;
      state[1] += b;
      filter.evolve(state, 0, true);
      start = ends[block];
    }
    return sum;
  }
}
