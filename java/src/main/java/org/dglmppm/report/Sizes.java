package org.dglmppm.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.model.Model;

/** The size of one change in three measures, with intervals from the draws that break there. */
final class Sizes {
  /**
   * The measures are the difference of the mean responses, their ratio, and the difference on the
   * link scale.
   */
  static final List<String> COLUMNS =
      List.of(
          "size_lower",
          "size_upper",
          "ratio",
          "ratio_lower",
          "ratio_upper",
          "shift",
          "shift_lower",
          "shift_upper");

  private static final int MOST_DRAWS = 400;
  private static final int LEAST_DRAWS = 20;

  /** Bounds the draws times the cells of the design. */
  private static final double MOST_WORK = 1e6;

  /** Fewer draws have no quantiles to speak of, and Student's law stands in. */
  private static final int QUANTILE_DRAWS = 40;

  private final Model model;
  private final Design design;
  private final Change change;
  private final int[] rows;
  private final double[] estimate;
  private final List<double[]> draws = new ArrayList<>();

  /** Measures it over the given rows, from the coefficients just before it. */
  Sizes(Model model, Design design, Change change, double[] before, int[] rows) {
    this.model = model;
    this.design = design;
    this.change = change;
    // A level alone is the same in every row.
    this.rows = model.series().isLevelOnly() ? new int[] {rows[0]} : rows;
    estimate = measure(before, change.jump().coefficients());
  }

  static void gather(List<Sizes> all, Model model, Course course) {
    double affordable = MOST_WORK / model.series().length() / model.state().dimension();
    if (!all.isEmpty()) {
      course.visitDraws(
          (int) Math.max(LEAST_DRAWS, Math.min(MOST_DRAWS, affordable)),
          (coefficients, sites) -> all.forEach(one -> one.add(coefficients, sites)));
    }
  }

  private void add(IntFunction<double[]> coefficients, int[] sites) {
    int found = Arrays.binarySearch(sites, change.region().lower());
    int first = found >= 0 ? found : -found - 1;
    if (first == sites.length || !change.holds(sites[first])) {
      return;
    }
    double[] jump = new double[model.state().dimension()];
    for (int i = first; i < sites.length && change.holds(sites[i]); i++) {
      double[] before = coefficients.apply(sites[i] - 1);
      double[] after = coefficients.apply(sites[i]);
      Arrays.setAll(jump, j -> jump[j] + after[j] - before[j]);
      if (model.state().slope() >= 0) {
        double gap =
            model.series().steps().time(sites[i]) - model.series().steps().time(sites[i] - 1);
        jump[model.state().level()] -= gap * after[model.state().slope()];
      }
    }
    draws.add(measure(coefficients.apply(sites[first] - 1), jump));
  }

  private double[] measure(double[] before, double[] jump) {
    double old = 0;
    double now = 0;
    double shift = 0;
    for (int t : rows) {
      double eta = design.offset(t) + design.season(t, before) + design.sum(t, before, false);
      double step = design.sum(t, jump, true) + design.sum(t, jump, false);
      old += model.family().inverseLink(eta) / rows.length;
      now += model.family().inverseLink(eta + step) / rows.length;
      shift += step / rows.length;
    }
    return new double[] {now - old, old > 0 && now > 0 ? now / old : Double.NaN, shift};
  }

  /** Returns the {@link #COLUMNS}; NaN where a measure has no meaning, or no draws. */
  DoubleStream row(double level) {
    double[] size = interval(0, level);
    double[] ratio = interval(1, level);
    double[] shift = interval(2, level);
    return DoubleStream.of(
        size[0], size[1], estimate[1], ratio[0], ratio[1], estimate[2], shift[0], shift[1]);
  }

  private double[] interval(int measure, double level) {
    boolean isRatio = measure == 1;
    double[] values =
        draws.stream()
            .mapToDouble(one -> isRatio ? Math.log(one[measure]) : one[measure])
            .sorted()
            .toArray();
    int n = values.length;
    if (n < 3 || !Double.isFinite(values[0] + values[n - 1])) {
      return new double[] {Double.NaN, Double.NaN};
    }
    double centre = isRatio ? Math.log(estimate[measure]) : estimate[measure];
    int tail = (int) Math.max(0, Math.round((1 - level) / 2 * (n + 1)) - 1);
    double[] limits = {Math.min(centre, values[tail]), Math.max(centre, values[n - 1 - tail])};
    if (n < QUANTILE_DRAWS) {
      double reach = new TDistribution(null, n - 1).inverseCumulativeProbability((1 + level) / 2);
      double sd = Math.sqrt(StatUtils.variance(values));
      limits = new double[] {centre - reach * sd, centre + reach * sd};
    }
    return isRatio ? Arrays.stream(limits).map(Math::exp).toArray() : limits;
  }
}
