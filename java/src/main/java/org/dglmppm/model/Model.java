package org.dglmppm.model;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.family.Family;
import org.dglmppm.filter.Filter;
import org.dglmppm.filter.Series;
import org.dglmppm.filter.Smoother;
import org.dglmppm.filter.StateSpec;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.prior.Prior;

/**
 * A model with its data. Its four scalar parameters travel as an array indexed by the constants
 * here, either as values or as their priors' coordinates.
 */
public record Model(
    Family family,
    StateSpec state,
    Cohesion cohesion,
    Prior discount,
    Prior drift,
    Prior dispersion,
    Series series) {
  public static final int RATE = 0;
  public static final int DISCOUNT = 1;
  public static final int DRIFT = 2;
  public static final int DISPERSION = 3;
  public static final int PARAMETERS = 4;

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
  public Model on(Series rows) {
    return new Model(family, state, cohesion, discount, drift, dispersion, rows);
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

  /** Gives a filter these parameter values. */
  public static void configure(Filter filter, double[] values) {
    filter.setParameters(values[DISCOUNT], values[DRIFT], values[DISPERSION]);
  }
}
