package org.dglmppm.facade;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dglmppm.family.Family;
import org.dglmppm.filter.Evolution;
import org.dglmppm.filter.Series;
import org.dglmppm.filter.StateSpec;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Require;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.prior.Prior;

/** Builds a model from its JSON description and flat arrays, checking both. */
final class ModelReader {
  /** By default a discount stops at this multiple of the prior's, or the noise's, variance. */
  private static final double CEILING = 1e8;

  private ModelReader() {}

  /** For an additive model, this reads only what it shares with the others. */
  static Model read(Fields fields, Series series, boolean additive) {
    Require.that(
        !additive || Stream.of("discount", "drift", "evolution", "fixed").noneMatch(fields::has),
        "an additive model has no discount, drift, evolution or fixed: its terms say that");
    Family family = Family.named(fields.text("family"));
    Prior dispersion = dispersion(fields, family);
    double noise = 1;
    if (family.isNormal()) {
      noise = dispersion.value(dispersion instanceof Prior.LogNormal law ? law.meanlog() : 0);
    }
    StateSpec state = state(fields, noise);
    SeriesCheck.check(series, family, state);
    Prior discount = unitPrior(fields, "discount", Double.MIN_NORMAL);
    Require.that(
        state.evolution() instanceof Evolution.Discount || discount.equals(new Prior.Fixed(1)),
        "discount applies only to evolution by discount");
    Model model =
        new Model(
            family,
            state,
            cohesion(fields, additive),
            discount,
            unitPrior(fields, "drift", Double.MIN_NORMAL),
            dispersion,
            Weights.toTotals(series, family));
    fields.finish();
    // Building a filter factors C0 and W, which is where an indefinite one is refused.
    model.newSmoother();
    return model;
  }

  /** Refuses known breaks or a least block length that no partition of n steps can satisfy. */
  static void checkPartitions(Cohesion cohesion, int n) {
    int previous = 0;
    for (int site = 1; site <= n; site++) {
      if (site == n || cohesion.isKnown(site)) {
        Require.that(
            site - previous >= cohesion.minLength(),
            "the block ending at row %d is shorter than min_length",
            site);
        previous = site;
      }
    }
    Require.that(
        cohesion.freeSites(n) == n - 1 - cohesion.knownCount(),
        "breaks must come before the last row");
  }

  private static Cohesion cohesion(Fields fields, boolean additive) {
    Require.that(fields.has("change"), "model needs the field \"change\"");
    Prior rate = additive ? PriorReader.share(fields, "change") : unitPrior(fields, "change", 0);
    int minLength = fields.integer("min_length", 1, 1, Limits.ROWS);
    Require.that(
        minLength == 1 || !rate.equals(new Prior.Fixed(1)), "change = 1 needs min_length = 1");
    return new Cohesion(rate, minLength, fields.integers("breaks", 1, Limits.ROWS));
  }

  private static Prior unitPrior(Fields fields, String name, double least) {
    if (!fields.isObject(name)) {
      return new Prior.Fixed(fields.number(name, 1, least, 1));
    }
    return PriorReader.beta(fields.object(name), name);
  }

  private static Prior dispersion(Fields fields, Family family) {
    Require.that(
        fields.has("dispersion") == family.hasDispersion(),
        "this family %s dispersion",
        family.hasDispersion() ? "needs a" : "has no");
    if (!fields.isObject("dispersion")) {
      return new Prior.Fixed(fields.number("dispersion", 1, 1e-130, 1e130));
    }
    return PriorReader.logNormal(fields.object("dispersion"), "dispersion");
  }

  private static StateSpec state(Fields fields, double noise) {
    double[] mean = fields.numbers("m0");
    int p = mean.length;
    Require.that(
        p >= 1 && p <= Limits.COEFFICIENTS, "m0 must have 1 to %d numbers", Limits.COEFFICIENTS);
    double[] covariance = symmetric(fields, "C0", p);
    int level = fields.integer("level", -1, 0, p - 1);
    int slope = fields.integer("slope", -1, 0, p - 1);
    Require.that(
        slope < 0 || (level >= 0 && level != slope), "slope needs a different column as level");
    double[] center = fields.has("center") ? fields.numbers("center", p) : new double[p];
    Require.that(
        level >= 0 ? center[level] == 0 : Arrays.stream(center).allMatch(value -> value == 0),
        "center needs a level, and must be 0 in its column");
    double[] ceiling =
        fields.has("ceiling")
            ? fields.numbers("ceiling", p)
            : IntStream.range(0, p)
                .mapToDouble(i -> CEILING * Math.max(covariance[i * p + i], noise))
                .toArray();
    Require.that(Arrays.stream(ceiling).allMatch(value -> value > 0), "ceiling must be positive");
    int[] fixedColumns = fields.integers("fixed", 0, p - 1);
    boolean[] fixed = new boolean[p];
    Arrays.stream(fixedColumns).forEach(column -> fixed[column] = true);
    Evolution evolution = evolution(fields, p);
    Require.that(
        fixedColumns.length == 0 || evolution instanceof Evolution.Discount,
        "fixed applies only to evolution by discount");
    boolean exact = fields.choice("moments", "first_order", "exact").equals("exact");
    return new StateSpec(mean, covariance, center, ceiling, fixed, level, slope, evolution, exact);
  }

  private static Evolution evolution(Fields fields, int p) {
    if (!fields.isObject("evolution")) {
      return fields.choice("evolution", "discount", "independent").equals("discount")
          ? new Evolution.Discount()
          : new Evolution.Restart();
    }
    Fields matrices = fields.object("evolution");
    Evolution linear =
        new Evolution.Linear(matrices.numbers("G", p * p), symmetric(matrices, "W", p));
    matrices.finish();
    return linear;
  }

  private static double[] symmetric(Fields fields, String name, int p) {
    double[] matrix = fields.numbers(name, p * p);
    for (int i = 0; i < p; i++) {
      for (int j = 0; j <= i; j++) {
        double scale = Math.sqrt(matrix[i * p + i]) * Math.sqrt(matrix[j * p + j]);
        Require.that(
            Math.abs(matrix[i * p + j] - matrix[j * p + i]) <= 1e-8 * scale,
            "%s must be symmetric and positive semi-definite",
            name);
      }
    }
    return matrix;
  }
}
