package org.dglmppm.facade;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.dglmppm.discount.filter.Evolution;
import org.dglmppm.discount.filter.StateSpec;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.model.InitialState;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Require;
import org.dglmppm.prior.Prior;

/** Builds a discount model, or one of its kin, from the rest of a description, checking it. */
final class DiscountReader {
  /** By default a discount stops at this multiple of the prior's, or the noise's, variance. */
  private static final double CEILING = 1e8;

  private DiscountReader() {}

  static DiscountModel read(Fields fields, Model shared, ConjugateFamily family, Prior dispersion) {
    double noise = 1;
    if (family.isNormal()) {
      noise = dispersion.value(dispersion instanceof Prior.LogNormal law ? law.meanlog() : 0);
    }
    StateSpec state = state(fields, shared.state(), noise);
    Prior discount = ModelReader.unitPrior(fields, "discount", Double.MIN_NORMAL);
    Require.that(
        state.evolution() instanceof Evolution.Discount || discount.equals(new Prior.Fixed(1)),
        "discount applies only to evolution by discount");
    Prior drift = ModelReader.unitPrior(fields, "drift", Double.MIN_NORMAL);
    DiscountModel model =
        new DiscountModel(
            family, state, shared.cohesion(), discount, drift, dispersion, shared.series());
    // Building a filter factors W, which is where an indefinite one is refused.
    model.newSmoother();
    return model;
  }

  private static StateSpec state(Fields fields, InitialState initial, double noise) {
    int p = initial.dimension();
    double[] covariance = initial.covariance();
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
    return new StateSpec(
        initial.mean(),
        covariance,
        initial.center(),
        ceiling,
        fixed,
        initial.level(),
        initial.slope(),
        evolution,
        exact);
  }

  private static Evolution evolution(Fields fields, int p) {
    if (!fields.isObject("evolution")) {
      return fields.choice("evolution", "discount", "independent").equals("discount")
          ? new Evolution.Discount()
          : new Evolution.Restart();
    }
    Fields matrices = fields.object("evolution");
    Evolution linear =
        new Evolution.Linear(matrices.numbers("G", p * p), ModelReader.symmetric(matrices, "W", p));
    matrices.finish();
    return linear;
  }
}
