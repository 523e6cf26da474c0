package org.dglmppm.mcmc;

import java.util.Arrays;
import org.apache.commons.math3.special.Erf;

/** The normal quantiles of draws' ranks. Ties share the score of their mean rank. */
final class NormalScores {
  /** Bounds the table below, to about 1 MB. */
  private static final int MOST_TABULATED = 1 << 16;

  /**
   * The scores of the number of draws last seen, by twice the rank. Every check of a run, and most
   * runs, have the same number. Replaced whole, so threads may share it.
   */
  private static volatile double[] table = {};

  private NormalScores() {}

  /** Draws often repeat the one before, and such a run is ranked once. */
  static double[] of(double[] values) {
    int[] starts = new int[values.length + 1];
    double[] runs = new double[values.length];
    int count = 0;
    for (int i = 0; i < values.length; i++) {
      if (i == 0 || values[i] != values[i - 1]) {
        starts[count] = i;
        // Adding 0 makes minus 0 sort as 0.
        runs[count++] = values[i] + 0.0;
      }
    }
    starts[count] = values.length;
    int[] places = places(Arrays.copyOf(runs, count));
    int[] ties = new int[count];
    for (int run = 0; run < count; run++) {
      ties[places[run]] += starts[run + 1] - starts[run];
    }
    double[] byPlace = scores(ties, values.length);
    double[] scores = new double[values.length];
    for (int run = 0; run < count; run++) {
      Arrays.fill(scores, starts[run], starts[run + 1], byPlace[places[run]]);
    }
    return scores;
  }

  /** Returns how many values lie below each. The search has no branch to mispredict. */
  private static int[] places(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    int[] places = new int[values.length];
    for (int left = sorted.length; left > 1; left -= left / 2) {
      int half = left / 2;
      for (int i = 0; i < values.length; i++) {
        long below = Double.doubleToRawLongBits(sorted[places[i] + half - 1] - values[i]) >> 63;
        places[i] += half & (int) below;
      }
    }
    return places;
  }

  private static double[] scores(int[] ties, int total) {
    double[] scores = new double[ties.length];
    double[] known = tabulate(total);
    for (int place = 0, below = 0; place < ties.length; below += ties[place++]) {
      if (ties[place] > 0) {
        int doubled = 2 * below + ties[place] + 1;
        scores[place] = known.length > 0 ? known[doubled] : score(doubled / 2.0, total);
      }
    }
    return scores;
  }

  private static double[] tabulate(int total) {
    if (total > MOST_TABULATED) {
      return new double[0];
    }
    double[] known = table;
    if (known.length != 2 * total + 1) {
      known = new double[2 * total + 1];
      for (int doubled = 2; doubled <= total + 1; doubled++) {
        known[doubled] = score(doubled / 2.0, total);
        known[2 * total + 2 - doubled] = -known[doubled];
      }
      table = known;
    }
    return known;
  }

  private static double score(double rank, int total) {
    return Math.sqrt(2) * Erf.erfInv(2 * (rank - 0.375) / (total + 0.25) - 1);
  }
}
