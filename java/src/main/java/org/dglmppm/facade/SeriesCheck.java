package org.dglmppm.facade;

import java.util.Arrays;
import org.dglmppm.data.Series;
import org.dglmppm.data.Steps;
import org.dglmppm.family.Family;
import org.dglmppm.model.InitialState;
import org.dglmppm.numeric.Require;

/** Checks a caller's arrays against the model. Rows in messages are counted from 1. */
final class SeriesCheck {
  private SeriesCheck() {}

  static void check(Series series, Family family, InitialState state) {
    int n = series.length();
    int p = state.dimension();
    Require.that(n >= 1 && n <= Limits.ROWS, "y must have 1 to %d rows, not %d", Limits.ROWS, n);
    Require.that(
        series.x().length == (long) n * p || (series.x().length == 0 && p == 1),
        "x must have %d rows of %d numbers, as m0 has, but has %d numbers",
        n,
        p,
        series.x().length);
    Require.that(
        series.offset().length == n || series.offset().length == 0,
        "offset must be empty or as long as y");
    Require.that(
        series.trials().length == (family.hasTrials() ? n : 0),
        "trials must be as long as y for the binomial family, and otherwise empty");
    checkFinite("x", series.x(), p);
    checkFinite("offset", series.offset(), 1);
    checkCensoring(series, family);
    boolean weighted = series.weights().length > 0;
    Require.that(
        !weighted || series.weights().length == n, "weights must be empty or as long as y");
    boolean counts = family.isCount();
    for (int t = 0; t < n; t++) {
      double y = series.y()[t];
      double k = family.hasTrials() ? series.trials()[t] : 1;
      if (!(k >= 0 && k <= Limits.COUNT && k == Math.rint(k))) {
        Require.that(
            false, "trials must be counts up to %.0e, but row %d is %s", Limits.COUNT, t + 1, k);
      }
      double weight = series.weightAt(t);
      if (!(weight >= 1 / Limits.COUNT && weight <= Limits.COUNT)) {
        Require.that(false, "weights must be from 1e-12 to 1e12, but row %d is %s", t + 1, weight);
      }
      // The mean of several counts need not be whole.
      boolean supported =
          (weighted && counts)
              ? (y >= 0 && family.supports(Math.ceil(y), k))
              : family.supports(y, k);
      double largest = counts ? Limits.COUNT / weight : Limits.MAGNITUDE;
      if (!Double.isNaN(y) && !(supported && Math.abs(y) <= largest)) {
        Require.that(false, "y is outside the family's range: row %d is %s", t + 1, y);
      }
    }
  }

  private static void checkCensoring(Series series, Family family) {
    double[] lower = series.censoring().lower();
    double[] upper = series.censoring().upper();
    Require.that(
        lower.length == upper.length && (lower.length == 0 || lower.length == series.length()),
        "lower and upper must both be empty or as long as y");
    Require.that(
        lower.length == 0 || family.canBeCensored(),
        "only gaussian and gamma responses can be censored");
    for (int t = 0; t < lower.length; t++) {
      double y = series.y()[t];
      if (lower[t] > y || y > upper[t]) {
        Require.that(false, "y must lie from lower to upper, but row %d is %s", t + 1, y);
      }
    }
  }

  /** Reads the number of rows in each step, and the time that passes on entering it. */
  static Steps steps(int rows, int[] sizes, double[] elapsed) {
    Require.that(
        sizes.length == 0
            || (Arrays.stream(sizes).allMatch(size -> size > 0)
                && Arrays.stream(sizes).asLongStream().sum() == rows),
        "sizes must be empty, or positive and add up to the rows of y");
    Require.that(
        elapsed.length == 0
            || (elapsed.length == (sizes.length == 0 ? rows : sizes.length)
                && Arrays.stream(elapsed).allMatch(gap -> gap >= 1e-6 && gap <= 1e9)),
        "elapsed must be empty, or a time from 1e-6 to 1e9 for each step");
    return new Steps(rows, sizes, elapsed);
  }

  private static void checkFinite(String name, double[] values, int width) {
    for (int i = 0; i < values.length; i++) {
      if (!(Math.abs(values[i]) <= Limits.MAGNITUDE)) {
        Require.that(
            false,
            "%s must be finite and at most %.0e in size, but row %d has %s",
            name,
            Limits.MAGNITUDE,
            i / width + 1,
            values[i]);
      }
    }
  }
}
