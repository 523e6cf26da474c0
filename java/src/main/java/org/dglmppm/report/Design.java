package org.dglmppm.report;

import org.dglmppm.filter.Series;

/** The design as a report sees it: which columns are seasonal, and what each is like. */
public final class Design {
  final boolean[] seasonal;

  /** Each column's mean and sd over the rows with a response; a season's mean counts as 0. */
  final double[] typical;

  final double[] spread;
  final double typicalOffset;
  private final Series series;

  /** Takes the number of columns, and those that are seasonal. */
  public Design(Series series, int p, int[] seasons) {
    this.series = series;
    seasonal = new boolean[p];
    typical = new double[p];
    spread = new double[p];
    int seen = 0;
    double offset = 0;
    for (int t = 0; t < series.length(); t++) {
      if (!Double.isNaN(series.y()[t])) {
        offset += (series.offsetAt(t) - offset) / ++seen;
        for (int j = 0; j < p; j++) {
          double gap = series.covariate(t, j, p) - typical[j];
          typical[j] += gap / seen;
          spread[j] += gap * gap * (seen - 1) / seen;
        }
      }
    }
    typicalOffset = offset;
    for (int j = 0; j < p; j++) {
      spread[j] = Math.sqrt(spread[j] / Math.max(1, seen));
    }
    for (int column : seasons) {
      seasonal[column] = true;
      typical[column] = 0;
    }
  }

  /** Returns row t times these coefficients, over the seasonal columns or over the others. */
  double sum(int t, double[] coefficients, boolean ofSeason) {
    double sum = 0;
    for (int j = 0; j < seasonal.length; j++) {
      sum +=
          seasonal[j] == ofSeason ? series.covariate(t, j, seasonal.length) * coefficients[j] : 0;
    }
    return sum;
  }

  /** Returns what these coefficients give at typical covariates, without season or offset. */
  double level(double[] coefficients) {
    double sum = 0;
    for (int j = 0; j < typical.length; j++) {
      sum += typical[j] * coefficients[j];
    }
    return sum;
  }
}
