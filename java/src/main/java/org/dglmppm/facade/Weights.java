package org.dglmppm.facade;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.dglmppm.data.Series;
import org.dglmppm.family.Family;
import org.dglmppm.model.Model;

/**
 * A caller's weighted response is the mean of so many observations, as in a generalized linear
 * model. The filters need the total of counts, so this converts on the way in and out.
 */
final class Weights {
  private Weights() {}

  /** Returns the series with counts as totals. */
  static Series toTotals(Series series, Family family) {
    if (series.weights().length == 0 || !family.isCount()) {
      return series;
    }
    double[] offset =
        family.hasTrials()
            ? series.offset()
            : IntStream.range(0, series.length())
                .mapToDouble(t -> series.offsetAt(t) + Math.log(series.weightAt(t)))
                .toArray();
    return new Series(
        totals(series.y(), series),
        series.x(),
        offset,
        totals(series.trials(), series),
        series.weights(),
        series.steps());
  }

  /** A mean times its count may be a rounding error from the whole number it came from. */
  private static double[] totals(double[] means, Series series) {
    double[] totals = new double[means.length];
    Arrays.setAll(
        totals,
        t -> {
          double total = means[t] * series.weightAt(t);
          return Math.abs(total - Math.rint(total)) <= 1e-12 * total ? Math.rint(total) : total;
        });
    return totals;
  }

  /** Returns what divides a forecast of row t's response. */
  static double ofResponse(Model model, int t) {
    return model.family().isCount() ? model.series().weightAt(t) : 1;
  }

  /** Returns what divides its mean response, which for the binomial is already per trial. */
  static double ofMean(Model model, int t) {
    return model.family().hasTrials() ? 1 : ofResponse(model, t);
  }

  /**
   * Puts a summary (mean, link-scale sd, lower, upper) of row t's mean response in the caller's
   * units.
   */
  static double[] restoreSummary(Model model, int t, double[] table, int at) {
    for (int column : new int[] {0, 2, 3}) {
      table[at + column] /= ofMean(model, t);
    }
    return table;
  }

  /** Does so for the leading columns of forecasts of the model's last rows. */
  static double[] restoreForecasts(Model model, double[] table, int width, int columns) {
    int first = model.series().length() - table.length / width;
    for (int i = 0; i < table.length && model.series().weights().length > 0; i++) {
      table[i] /= i % width < columns ? ofResponse(model, first + i / width) : 1;
    }
    return table;
  }
}
