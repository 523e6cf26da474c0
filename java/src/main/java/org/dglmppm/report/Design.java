package org.dglmppm.report;

import org.dglmppm.data.Series;
import org.dglmppm.family.Family;
import org.dglmppm.model.Model;

/** The design as a report sees it: which columns are seasonal, and what each is like. */
public final class Design {
  final boolean[] seasonal;
  final int cycle;

  /** Each column's mean and sd over the rows with a response; a season's mean counts as 0. */
  final double[] typical;

  final double[] spread;
  final double typicalOffset;
  final double observationsPerStep;
  private final Course course;
  private final Series series;
  private final Family family;
  private final double typicalTrials;

  /** Takes the columns that are seasonal, and the steps of their longest cycle. */
  public Design(Model model, Course course, int[] seasons, int cycle) {
    this.course = course;
    this.cycle = cycle;
    series = model.series();
    family = model.family();
    int p = model.state().dimension();
    seasonal = new boolean[p];
    typical = new double[p];
    spread = new double[p];
    int seen = 0;
    double offset = 0;
    double trials = 0;
    for (int t = 0; t < series.length(); t++) {
      if (!Double.isNaN(series.y()[t])) {
        offset += (offset(t) - offset) / ++seen;
        trials += family.hasTrials() ? series.trials()[t] / series.weightAt(t) : 0;
        for (int j = 0; j < p; j++) {
          double gap = series.covariate(t, j, p) - typical[j];
          typical[j] += gap / seen;
          spread[j] += gap * gap * (seen - 1) / seen;
        }
      }
    }
    typicalOffset = offset;
    observationsPerStep = series.observationsPerStep();
    typicalTrials = trials / Math.max(1, seen);
    for (int j = 0; j < p; j++) {
      spread[j] = Math.sqrt(spread[j] / Math.max(1, seen));
    }
    for (int column : seasons) {
      seasonal[column] = true;
      typical[column] = 0;
    }
  }

  /** Returns the offset of one of the observations that row t stands for. */
  double offset(int t) {
    boolean isTotal = family.isCount() && !family.hasTrials();
    return series.offsetAt(t) - (isTotal ? Math.log(series.weightAt(t)) : 0);
  }

  /**
   * Returns the link-scale sd that counting alone gives a step, at the better measured of two
   * levels; 0 for measurements. Among zeros it is huge, and so no movement there is visible.
   */
  double countingNoise(double one, double other) {
    return family.isCount()
        ? 1 / Math.sqrt(observationsPerStep * Math.max(information(one), information(other)))
        : 0;
  }

  private double information(double level) {
    double mean = family.inverseLink(level + typicalOffset);
    return family.hasTrials() ? typicalTrials * mean * (1 - mean) : mean;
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

  /** Returns what the seasons add to row t at these coefficients. */
  double season(int t, double[] coefficients) {
    return sum(t, coefficients, true) + course.seasonalIndex(t);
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
