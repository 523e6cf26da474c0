package org.dglmppm.facade;

import java.util.Arrays;
import org.dglmppm.additive.AdditiveInference;
import org.dglmppm.data.Series;
import org.dglmppm.discount.DiscountInference;
import org.dglmppm.family.BetaFamily;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.family.Family;
import org.dglmppm.family.TweedieFamily;
import org.dglmppm.filter.LinearBayes;
import org.dglmppm.inference.Inference;
import org.dglmppm.model.InitialState;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Require;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.prior.Prior;

/** Builds a model from its JSON description and flat arrays, checking both. */
final class ModelReader {
  private ModelReader() {}

  /** This is the only place that asks which model a description is of. */
  static Inference read(Fields fields, Series series, double[] cycles) {
    boolean additive = fields.has("additive");
    Family family = family(fields, additive);
    Require.that(
        additive || series.censoring().isEmpty(), "the discount model takes no censored responses");
    Require.that(
        additive || series.steps().elapsed().length + cycles.length == 0,
        "the discount model takes no elapsed times or cycles");
    Prior dispersion = dispersion(fields, family);
    InitialState state = state(fields);
    SeriesCheck.check(series, family, state);
    Model shared =
        new Model(family, state, cohesion(fields, additive), Weights.toTotals(series, family));
    Inference inference =
        additive
            ? new AdditiveInference(AdditiveReader.read(fields, shared, dispersion, cycles))
            : new DiscountInference(
                DiscountReader.read(fields, shared, (ConjugateFamily) family, dispersion));
    fields.finish();
    return inference;
  }

  private static Family family(Fields fields, boolean additive) {
    String name = fields.text("family");
    if (additive && name.equals("tweedie")) {
      double reference = fields.number("reference", 1, 1 / Limits.MAGNITUDE, Limits.MAGNITUDE);
      return new TweedieFamily(
          reference,
          fields.number("least", reference / 20, 1 / Limits.MAGNITUDE, Limits.MAGNITUDE));
    }
    return additive && name.equals("beta") ? new BetaFamily() : ConjugateFamily.named(name);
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

  static Prior unitPrior(Fields fields, String name, double least) {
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

  private static InitialState state(Fields fields) {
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
    // Factoring C0 is what refuses an indefinite one.
    new LinearBayes(p).of(mean, covariance);
    return new InitialState(mean, covariance, center, level, slope);
  }

  static double[] symmetric(Fields fields, String name, int p) {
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
