package org.dglmppm.additive.model;

import org.dglmppm.data.Series;
import org.dglmppm.numeric.Fast;

/**
 * The precision of each row's observation, up to a factor that a stretch of rows shares.
 *
 * @param logSums the sum of their logs before each row, and in all
 */
public record RowWeights(double[] precisions, double[] logSums) {
  /** Makes room for n rows, which {@link #set} must fill in order. */
  public RowWeights(int n) {
    this(new double[n], new double[n + 1]);
  }

  static RowWeights of(Series series) {
    RowWeights all = new RowWeights(series.length());
    for (int t = 0; t < series.length(); t++) {
      all.set(t, series.weights().length > 0 && series.weights()[t] > 0 ? series.weights()[t] : 1);
    }
    return all;
  }

  /** Sets a row's precision, and returns its log. */
  public double set(int t, double precision) {
    double log = Fast.log(precision);
    precisions[t] = precision;
    logSums[t + 1] = logSums[t] + log;
    return log;
  }
}
