package org.dglmppm.discount.filter;

import java.util.SplittableRandom;
import org.dglmppm.data.Series;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.numeric.Ldl;
import org.dglmppm.numeric.Square;

/**
 * The backward pass, one step at a time, on factored states from {@link #filter}. A belief is a
 * mean followed by a row-major covariance, in the filter's own order of coefficients.
 */
public final class Smoother {
  private final RegressionFilter filter;
  private final Dynamics dynamics;
  private final int p;
  private final double[] next;
  private final double[] lower;
  private final double[] nextLower;
  private final double[] bridge;
  private final double[] pull;
  private final double[] rest;
  private final double[] gap;
  private final double[] noise;
  private final double[] covariance;
  private final double[] scratch;

  public Smoother(ConjugateFamily family, StateSpec spec, Series series) {
    filter = new RegressionFilter(family, spec, series);
    dynamics = filter.dynamics;
    p = spec.dimension();
    next = new double[filter.size()];
    lower = new double[p * p];
    nextLower = new double[p * p];
    bridge = new double[p * p];
    pull = new double[p * p];
    rest = new double[p * p];
    gap = new double[p];
    noise = new double[p];
    covariance = new double[p * p];
    scratch = new double[p * p];
  }

  /** Returns the filter whose states this smoother reads and whose parameters it uses. */
  public Filter filter() {
    return filter;
  }

  public double[] newBelief() {
    return new double[p + p * p];
  }

  /** Returns the design column of a belief's i-th coefficient. */
  public int column(int i) {
    return dynamics.order[i];
  }

  /** Sets a belief to a filtered state. */
  public void begin(double[] state, int at, double[] belief) {
    dynamics.layout.unpack(state, at, lower);
    setDiagonal(state, at);
    Square.sandwich(lower, rest, p, scratch, covariance);
    System.arraycopy(state, at, belief, 0, p);
    System.arraycopy(covariance, 0, belief, p, p * p);
  }

  /** Moves a smoothed belief one step back, to the row whose filtered state is given. */
  public void back(double[] state, int at, boolean breakFollows, double[] belief) {
    condition(state, at, breakFollows, belief);
    // Whiten the later covariance by R's factor: L^-1 S L^-T, using its symmetry.
    System.arraycopy(belief, p, scratch, 0, p * p);
    Square.solveLower(nextLower, scratch, p);
    for (int i = 0; i < p; i++) {
      for (int j = 0; j < p; j++) {
        covariance[i * p + j] = scratch[j * p + i];
      }
    }
    Square.solveLower(nextLower, covariance, p);
    Square.sandwich(pull, covariance, p, scratch, covariance);
    for (int i = 0; i < p * p; i++) {
      covariance[i] += rest[i];
    }
    Square.sandwich(lower, covariance, p, scratch, covariance);
    System.arraycopy(covariance, 0, belief, p, p * p);
  }

  /** Draws the last state of a path into {@code point}. */
  public void drawLast(double[] state, int at, double[] point, SplittableRandom random) {
    dynamics.layout.unpack(state, at, lower);
    setDiagonal(state, at);
    System.arraycopy(state, at, point, 0, p);
    addNoise(point, random);
  }

  /** Replaces a drawn state by a draw of the one before it. */
  public void drawBack(
      double[] state, int at, boolean breakFollows, double[] point, SplittableRandom random) {
    condition(state, at, breakFollows, point);
    addNoise(point, random);
  }

  /** Returns the mean of row t's linear predictor, offset included. */
  public double predictorMean(int t, double[] belief) {
    double sum = filter.series.offsetAt(t);
    for (int i = 0; i < p; i++) {
      sum += filter.series.covariate(t, column(i), p) * belief[i];
    }
    return sum;
  }

  public double predictorVariance(int t, double[] belief) {
    for (int i = 0; i < p; i++) {
      gap[i] = filter.series.covariate(t, column(i), p);
    }
    double sum = 0;
    for (int i = 0; i < p; i++) {
      sum += gap[i] * Square.rowTimes(belief, i + 1, p, gap, 0);
    }
    return Math.max(sum, Filter.LEAST_VARIANCE);
  }

  /**
   * Conditions a filtered state on the next one, and replaces {@code mean} by the result. It works
   * between the factors of C and R, where a discount makes the gain diagonal and exact: J = L pull
   * L_R^-1, and the conditional covariance is L rest L'.
   */
  private void condition(double[] state, int at, boolean breakFollows, double[] mean) {
    System.arraycopy(state, at, next, 0, next.length);
    filter.evolve(next, 0, breakFollows);
    dynamics.layout.unpack(state, at, lower);
    dynamics.layout.unpack(next, 0, nextLower);
    Square.multiply(dynamics.transition(breakFollows), lower, p, bridge);
    Square.solveLower(nextLower, bridge, p);
    setDiagonal(state, at);
    for (int i = 0; i < p; i++) {
      for (int k = 0; k < p; k++) {
        double share = next[p + k] > 0 ? bridge[k * p + i] * (state[at + p + i] / next[p + k]) : 0;
        pull[i * p + k] = share;
        for (int j = 0; share != 0 && j < p; j++) {
          rest[i * p + j] -= share * bridge[k * p + j] * state[at + p + j];
        }
      }
    }
    for (int i = 0; i < p; i++) {
      gap[i] = mean[i] - next[i];
      for (int k = 0; k < i; k++) {
        gap[i] -= nextLower[i * p + k] * gap[k];
      }
    }
    for (int i = 0; i < p; i++) {
      noise[i] = Square.rowTimes(pull, i, p, gap, 0);
    }
    for (int i = 0; i < p; i++) {
      mean[i] = state[at + i] + Square.rowTimes(lower, i, p, noise, 0);
    }
  }

  private void setDiagonal(double[] state, int at) {
    for (int i = 0; i < p; i++) {
      for (int j = 0; j < p; j++) {
        rest[i * p + j] = i == j ? state[at + p + i] : 0;
      }
    }
  }

  private void addNoise(double[] point, SplittableRandom random) {
    Ldl.decompose(rest, p, covariance, gap);
    for (int i = 0; i < p; i++) {
      gap[i] = Math.sqrt(Math.max(0, gap[i])) * random.nextGaussian();
    }
    for (int i = 0; i < p; i++) {
      noise[i] = Square.rowTimes(covariance, i, p, gap, 0);
    }
    for (int i = 0; i < p; i++) {
      point[i] += Square.rowTimes(lower, i, p, noise, 0);
    }
  }
}
