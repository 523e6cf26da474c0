package org.dglmppm.run;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.stat.descriptive.moment.Mean;
import org.apache.commons.math3.stat.descriptive.moment.Variance;
import org.dglmppm.model.Draws;

/**
 * The split R-hat and effective size of Vehtari and others (2021), on normal scores of the ranks:
 * several parameters pile up at one value, where raw values say little about mixing. Both are NaN
 * for a constant, or for too few draws.
 */
public record Mixing(double rhat, double effectiveSize) {
  private static final Mixing UNKNOWN = new Mixing(Double.NaN, Double.NaN);
  private static final int LEAST_DRAWS = 4;

  /** Autocorrelations beyond this lag are taken to stay as they are, which bounds the cost. */
  private static final int LONGEST_LAG = 1000;

  /** Returns the mixing of each of {@link Draws#COLUMNS}. */
  public static List<Mixing> of(Draws draws, int chains) {
    int width = Draws.COLUMNS.size();
    Mixing[] columns = new Mixing[width];
    double[] values = new double[draws.count()];
    for (int column = 0; column < width; column++) {
      for (int i = 0; i < values.length; i++) {
        values[i] = draws.table()[i * width + column];
      }
      columns[column] = of(values, chains);
    }
    return List.of(columns);
  }

  /** Takes chains of equal length, end to end. */
  public static Mixing of(double[] values, int chains) {
    int length = values.length / chains;
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    double low = sorted[0];
    double high = sorted[sorted.length - 1];
    if (length < LEAST_DRAWS || high - low <= 1e-12 * Math.max(Math.abs(low), Math.abs(high))) {
      return UNKNOWN;
    }
    double[] scores = scores(sorted);
    double[][] halves = new double[2 * chains][length / 2];
    double[] means = new double[halves.length];
    for (int h = 0; h < halves.length; h++) {
      int start = h / 2 * length + h % 2 * (length / 2);
      for (int i = 0; i < length / 2; i++) {
        boolean repeats = i > 0 && values[start + i] == values[start + i - 1];
        halves[h][i] =
            repeats ? halves[h][i - 1] : scores[Arrays.binarySearch(sorted, values[start + i])];
      }
      means[h] = new Mean().evaluate(halves[h]);
      for (int i = 0; i < length / 2; i++) {
        halves[h][i] -= means[h];
      }
    }
    return ofCentred(halves, new Variance().evaluate(means));
  }

  /** Ties share the score of their mean rank. */
  private static double[] scores(double[] sorted) {
    double[] scores = new double[sorted.length];
    int end = 0;
    while (end < sorted.length) {
      int start = end++;
      while (end < sorted.length && sorted[end] == sorted[start]) {
        end++;
      }
      double quantile = ((start + end + 1) / 2.0 - 0.375) / (sorted.length + 0.25);
      Arrays.fill(scores, start, end, Math.sqrt(2) * Erf.erfInv(2 * quantile - 1));
    }
    return scores;
  }

  private static Mixing ofCentred(double[][] halves, double between) {
    int n = halves[0].length;
    double variance = covariance(halves, 0);
    double within = variance * n / (n - 1);
    double total = variance + between;
    double time = -1;
    double pair = Double.POSITIVE_INFINITY;
    for (int lag = 0; lag + 1 < n && pair > 0; lag += 2) {
      if (lag <= LONGEST_LAG) {
        double even = lag == 0 ? 1 : 1 - (within - covariance(halves, lag)) / total;
        pair = Math.min(pair, even + 1 - (within - covariance(halves, lag + 1)) / total);
      }
      time += 2 * Math.max(0, pair);
    }
    return new Mixing(Math.sqrt(total / within), halves.length * n / Math.max(time, 0.5));
  }

  private static double covariance(double[][] halves, int lag) {
    double sum = 0;
    for (double[] half : halves) {
      for (int i = lag; i < half.length; i++) {
        sum += half[i] * half[i - lag];
      }
    }
    return sum / halves.length / halves[0].length;
  }
}
