package org.dglmppm.discount.model;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.data.Series;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.filter.Smoother;
import org.dglmppm.discount.filter.StateSpec;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.model.Draws;
import org.dglmppm.model.InitialState;
import org.dglmppm.model.Model;
import org.dglmppm.model.Scenario;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.prior.Prior;

/**
 * The paper's model, or one of its kin, with its data. Its four scalar parameters travel as an
 * array indexed by the constants here, either as values or as their priors' coordinates.
 */
public record DiscountModel(
    ConjugateFamily family,
    StateSpec state,
    Cohesion cohesion,
    Prior discount,
    Prior drift,
    Prior dispersion,
    Series series) {
  public static final int RATE = Draws.RATE;
  public static final int DISCOUNT = Draws.DISCOUNT;
  public static final int DRIFT = Draws.DRIFT;
  public static final int DISPERSION = Draws.DISPERSION;
  public static final int PARAMETERS = Draws.PARAMETERS;

  /** Returns the parts that it has in common with other models. */
  public Model shared() {
    InitialState initial =
        new InitialState(
            state.mean(), state.covariance(), state.center(), state.level(), state.slope());
    return new Model(family, initial, cohesion, series);
  }

  /** Returns the number of steps. */
  public int length() {
    return series.steps().count();
  }

  public Prior prior(int parameter) {
    return switch (parameter) {
      case RATE -> cohesion.rate();
      case DISCOUNT -> discount;
      case DRIFT -> drift;
      default -> dispersion;
    };
  }

  /** Returns the sampled parameters that the filter uses: all but the change rate. */
  public int[] filterParameters() {
    return IntStream.range(DISCOUNT, PARAMETERS).filter(i -> prior(i).isSampled()).toArray();
  }

  public Filter newFilter() {
    return Filter.of(family, state, series);
  }

  public Smoother newSmoother() {
    return new Smoother(family, state, series);
  }

  /** Returns the same model on other rows. */
  public DiscountModel on(Series rows) {
    return new DiscountModel(family, state, cohesion, discount, drift, dispersion, rows);
  }

  /** Draws all coordinates from their priors. */
  public double[] drawCoordinates(SplittableRandom random) {
    double[] coordinates = new double[PARAMETERS];
    Arrays.setAll(coordinates, i -> prior(i).draw(random));
    return coordinates;
  }

  public double[] values(double[] coordinates) {
    double[] values = new double[PARAMETERS];
    for (int i = 0; i < PARAMETERS; i++) {
      values[i] = prior(i).value(coordinates[i]);
    }
    return values;
  }

  /** Returns the log prior density of the coordinates that the filter uses. */
  public double logPrior(double[] coordinates) {
    return discount.logDensity(coordinates[DISCOUNT])
        + drift.logDensity(coordinates[DRIFT])
        + dispersion.logDensity(coordinates[DISPERSION]);
  }

  /** Turns the filtered state of a scenario's step t - 1 into the prior of step t. */
  public static void enter(Scenario scenario, Filter filter, int t, double[] state, int at) {
    if (t == scenario.from()) {
      filter.start(state, at);
    } else {
      filter.evolve(state, at, scenario.breaksBefore(t));
    }
  }

  /** Gives a filter these parameter values. */
  public static void configure(Filter filter, double[] values) {
    filter.setParameters(values[DISCOUNT], values[DRIFT], values[DISPERSION]);
  }
}
