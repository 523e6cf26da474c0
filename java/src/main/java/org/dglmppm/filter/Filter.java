package org.dglmppm.filter;

import org.dglmppm.family.Conjugate;
import org.dglmppm.family.Family;

/**
 * The forward filter. A state is {@link #size} doubles at an offset in the caller's array, so paths
 * and particle clouds are flat and a step allocates nothing. One thread owns an instance.
 */
public abstract sealed class Filter permits LevelFilter, RegressionFilter {
  /** States this close, relative to their own spread, give the same later likelihood. */
  public static final double TOLERANCE = 1e-9;

  /** Keeps conjugate parameters finite when a predictor is known exactly. */
  public static final double LEAST_VARIANCE = 1e-150;

  final Family family;
  final Series series;
  double dispersion = Double.NaN;
  double linkShift;

  Filter(Family family, Series series) {
    this.family = family;
    this.series = series;
  }

  /** Returns the fastest filter for this model. */
  public static Filter of(Family family, StateSpec spec, Series series) {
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

  /** Updates a prior with y, which may be missing; returns the log predictive less its base. */
  public abstract double observe(int t, double y, double[] state, int at);

  /** Whether the states at this offset of two arrays agree within {@link #TOLERANCE}. */
  public abstract boolean agree(double[] one, double[] other, int at);

  /** Updates a prior with row t's own response. */
  public final double observe(int t, double[] state, int at) {
    return observe(t, series.y()[t], state, at);
  }

  /**
   * Filters rows {@code from} to {@code to - 1} of a stored path, continuing from the state stored
   * for the row before. {@code breaks[t]} says whether a break precedes row t.
   *
   * @return the sum of the log kernels, each of which is also written to {@code kernels}
   */
  public double run(int from, int to, boolean[] breaks, double[] states, double[] kernels) {
    int size = size();
    double sum = 0;
    for (int t = from; t < to; t++) {
      int at = t * size;
      if (t == 0) {
        start(states, 0);
      } else {
        System.arraycopy(states, at - size, states, at, size);
        evolve(states, at, breaks[t]);
      }
      kernels[t] = observe(t, states, at);
      sum += kernels[t];
    }
    return sum;
  }

  /** Returns row t's trials, or else the dispersion. */
  public final double k(int t) {
    return series.trials().length == 0 ? dispersion : series.trials()[t];
  }

  /** Returns the part of row t's log predictive that no state affects. */
  public final double logBase(int t) {
    double y = series.y()[t];
    return Double.isNaN(y) ? 0 : family.logBase(y, k(t));
  }

  /** Returns the sum of {@link #logBase} over the first rows. */
  public final double logBaseUpTo(int rows) {
    double sum = 0;
    for (int t = 0; t < rows; t++) {
      sum += logBase(t);
    }
    return sum;
  }

  /** Returns what is added to F'm in row t to give the conjugate law's predictor. */
  final double offset(int t) {
    return series.offsetAt(t) - linkShift;
  }

  public final double linkShift() {
    return linkShift;
  }
}
