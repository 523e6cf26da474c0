package org.dglmppm.mcmc;

import java.util.Arrays;
import java.util.List;
import org.dglmppm.model.Draws;

/**
 * The split R-hat and effective size of Vehtari and others (2021), on normal scores of the ranks:
 * several parameters pile up at one value, where raw values say little about mixing. Both are NaN
 * for a constant, or for too few draws. R-hat is the larger of that of the values and that of their
 * distances from the median, which sees chains that differ in spread.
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
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      low = value < low ? value : low;
      high = value > high ? value : high;
    }
    if (length < LEAST_DRAWS || high - low <= 1e-12 * Math.max(Math.abs(low), Math.abs(high))) {
      return UNKNOWN;
    }
    double[][] bulk = halves(values, chains);
    double between = centreHalves(bulk);
    double[][] folded = halves(fold(values), chains);
    double foldedRhat = rhat(folded, centreHalves(folded));
    double rhat = rhat(bulk, between);
    // Two values that are equally common fold to one, and then R-hat is not a number.
    return new Mixing(foldedRhat > rhat ? foldedRhat : rhat, effectiveSize(bulk, between));
  }

  private static double[] fold(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    double median = (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    Arrays.setAll(sorted, i -> Math.abs(values[i] - median));
    return sorted;
  }

  /** Returns the normal scores of each chain's two halves. */
  private static double[][] halves(double[] values, int chains) {
    int length = values.length / chains;
    double[] scores = NormalScores.of(values);
    double[][] halves = new double[2 * chains][];
    for (int h = 0; h < halves.length; h++) {
      int start = h / 2 * length + h % 2 * (length / 2);
      halves[h] = Arrays.copyOfRange(scores, start, start + length / 2);
    }
    return halves;
  }

  /** Takes out each half's mean, and returns the variance of those means. */
  private static double centreHalves(double[][] halves) {
    double[] means = new double[halves.length];
    Arrays.setAll(means, h -> centre(halves[h]));
    centre(means);
    return product(means, 0) / (means.length - 1);
  }

  private static double rhat(double[][] halves, double between) {
    int n = halves[0].length;
    double variance = covariance(halves, 0);
    return Math.sqrt((variance + between) / (variance * n / (n - 1)));
  }

  /** Takes out the mean, and returns it. Commons Math would cost a new JVM a dozen classes. */
  private static double centre(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    double mean = sum / values.length;
    for (int i = 0; i < values.length; i++) {
      values[i] -= mean;
    }
    return mean;
  }

  private static double effectiveSize(double[][] halves, double between) {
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
    return halves.length * n / Math.max(time, 0.5);
  }

  private static double covariance(double[][] halves, int lag) {
    double sum = 0;
    for (double[] half : halves) {
      sum += product(half, lag);
    }
    return sum / halves.length / halves[0].length;
  }

  /** With two sums, no addition waits for the one before. */
  private static double product(double[] values, int lag) {
    double even = 0;
    double odd = 0;
    int i = lag;
    for (; i + 1 < values.length; i += 2) {
      even += values[i] * values[i - lag];
      odd += values[i + 1] * values[i + 1 - lag];
    }
    return even + odd + (i < values.length ? values[i] * values[i - lag] : 0);
  }
}
