package org.dglmppm.discount.filter;

import org.dglmppm.data.Series;
import org.dglmppm.family.Conjugate;
import org.dglmppm.family.ConjugateFamily;

/**
 * The forward filter. A state is {@link #size} doubles at an offset in the caller's array, so paths
 * and particle clouds are flat and a step allocates nothing. Steps are numbered s, and rows t. One
 * thread owns an instance.
 */
public abstract sealed class Filter permits LevelFilter, RegressionFilter {
  /** States this close, relative to their own spread, give the same later likelihood. */
  public static final double TOLERANCE = 1e-9;

  /** Keeps conjugate parameters finite when a predictor is known exactly. */
  public static final double LEAST_VARIANCE = 1e-150;

  final ConjugateFamily family;
  final Series series;
  double dispersion = Double.NaN;
  double linkShift;

  Filter(ConjugateFamily family, Series series) {
    this.family = family;
    this.series = series;
  }

  /** Returns the fastest filter for this model. */
  public static Filter of(ConjugateFamily family, StateSpec spec, Series series) {
    boolean conjugate =
        series.isLevelOnly()
            && !spec.fixed()[0]
            && !spec.exactMoments()
            && !(spec.evolution() instanceof Evolution.Linear)
            && spec.covariance()[0] > 0;
    return conjugate
        ? new LevelFilter(family, spec, series)
        : new RegressionFilter(family, spec, series);
  }

  public void setParameters(double discount, double drift, double dispersion) {
    if (dispersion != this.dispersion) {
      this.dispersion = dispersion;
      linkShift = family.linkShift(dispersion);
    }
  }

  public abstract int size();

  /** Writes the prior of the first step. */
  public abstract void start(double[] state, int at);

  /** Turns a filtered state into the next step's prior. */
  public abstract void evolve(double[] state, int at, boolean isBreak);

  /** Finds the conjugate law of row t's predictor under a state. */
  public abstract void predict(int t, double[] state, int at, Conjugate out);

  /**
   * Updates a prior with y in row t, which may be missing; returns the log predictive less its
   * base.
   */
  public abstract double observe(int t, double y, double[] state, int at);

  /** Whether the states at this offset of two arrays agree within {@link #TOLERANCE}. */
  public abstract boolean agree(double[] one, double[] other, int at);

  /** Updates a prior with the responses of step s. */
  public final double observe(int s, double[] state, int at) {
    double sum = 0;
    for (int t = series.steps().first(s); t < series.steps().first(s + 1); t++) {
      sum += observe(t, series.y()[t], state, at);
    }
    return sum;
  }

  /**
   * Filters steps {@code from} to {@code to - 1} of a stored path, continuing from the state stored
   * for the step before. {@code breaks[s]} says whether a break precedes step s.
   *
   * @return the sum of the log kernels, each of which is also written to {@code kernels}
   */
  public double run(int from, int to, boolean[] breaks, double[] states, double[] kernels) {
    int size = size();
    double sum = 0;
    for (int s = from; s < to; s++) {
      int at = s * size;
      if (s == 0) {
        start(states, 0);
      } else {
        System.arraycopy(states, at - size, states, at, size);
        evolve(states, at, breaks[s]);
      }
      kernels[s] = observe(s, states, at);
      sum += kernels[s];
    }
    return sum;
  }

  /** Returns row t's trials, or else its dispersion. */
  public final double k(int t) {
    if (series.trials().length > 0) {
      return series.trials()[t];
    }
    return series.weights().length == 0
        ? dispersion
        : family.weighted(dispersion, series.weights()[t]);
  }

  /** Returns the part of row t's log predictive that no state affects. */
  public final double logBaseOfRow(int t) {
    double y = series.y()[t];
    return Double.isNaN(y) ? 0 : family.logBase(y, k(t));
  }

  /** Returns that part for step s. */
  public final double logBase(int s) {
    return logBaseOfRows(series.steps().first(s), series.steps().first(s + 1));
  }

  /** Returns that part for the first steps. */
  public final double logBaseUpTo(int steps) {
    return logBaseOfRows(0, series.steps().first(steps));
  }

  private double logBaseOfRows(int from, int to) {
    double sum = 0;
    for (int t = from; t < to; t++) {
      sum += logBaseOfRow(t);
    }
    return sum;
  }

  /** Returns what is added to F'm in row t to give the conjugate law's predictor. */
  final double offset(int t) {
    return series.offsetAt(t) - linkShift(t);
  }

  public final double linkShift(int t) {
    return series.weights().length == 0 ? linkShift : family.linkShift(k(t));
  }
}
