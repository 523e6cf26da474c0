package org.dglmppm.additive.kalman;

import static org.dglmppm.additive.model.Layout.NOISE;
import static org.dglmppm.additive.model.Layout.SLOPE;

import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Transition;
import org.dglmppm.numeric.Fast;

/**
 * Weighted filters of a frame without covariates, which take each row together. Names are as in
 * {@link CoreKalman}.
 */
public final class FilterBank {
  // Each filter's means, and then its covariances in the order of PAIRS.
  private static final int L = 0;
  private static final int N = 1;
  private static final int S = 2;
  private static final int LL = 3;
  private static final int LN = 4;
  private static final int NN = 5;
  private static final int LS = 6;
  private static final int NS = 7;
  private static final int SS = 8;
  private static final int[][] PAIRS = {{L, L}, {L, N}, {N, N}, {L, S}, {N, S}, {S, S}};
  private static final double LOG_TWO_PI = Math.log(2 * Math.PI);

  private static final long INFINITE = Double.doubleToRawLongBits(Double.POSITIVE_INFINITY);
  private static final long PLACE_MASK = 0xFFFF;

  /** After each row they sum to 1. */
  public final double[] weights;

  private final Frame frame;

  /** One array for each moment; its last place holds the merged filter. */
  private final double[][] moments;

  /** Those that can differ from 0. */
  private final int[] used;

  private final double[] exponents;
  private final double[] precisions;
  private final double[] shocks = new double[SLOPE + 1];
  private int count = 1;

  /** Starts with one filter at the first state, and room for this many. */
  public FilterBank(Frame frame, int capacity) {
    this.frame = frame;
    weights = new double[capacity];
    exponents = new double[capacity];
    precisions = new double[capacity];
    moments = new double[SS + 1][capacity + 1];
    used = frame.isLevelAlone() ? new int[] {L, LL} : new int[] {L, N, S, LL, LN, NN, LS, NS, SS};
    weights[0] = 1;
    double[] start = frame.start();
    for (int j = 0; j < frame.d; j++) {
      moments[j][0] = start[j];
    }
    for (int j = 0; j < frame.d * (frame.d + 1) / 2; j++) {
      moments[LL + j][0] = start[frame.d * (1 + PAIRS[j][0]) + PAIRS[j][1]];
    }
  }

  public int count() {
    return count;
  }

  /** Finds the moments of a mixture of the filters, for {@link #addMerged}. */
  public void merge(double[] shares) {
    int merged = weights.length;
    for (int j : used) {
      double[] own = moments[j];
      double sum = 0;
      if (j < LL) {
        for (int i = 0; i < count; i++) {
          sum += shares[i] * own[i];
        }
      } else {
        double[] one = moments[PAIRS[j - LL][0]];
        double[] other = moments[PAIRS[j - LL][1]];
        for (int i = 0; i < count; i++) {
          sum += shares[i] * (own[i] + (one[i] - one[merged]) * (other[i] - other[merged]));
        }
      }
      own[merged] = sum;
    }
  }

  /** Adds a filter: the merged one after a jump of the level. */
  public void addMerged(double weight, double mean, double variance) {
    copy(weights.length, count);
    moments[L][count] += mean;
    moments[LL][count] += variance;
    weights[count++] = weight;
  }

  private void copy(int source, int target) {
    for (int j : used) {
      moments[j][target] = moments[j][source];
    }
  }

  /**
   * Of the first {@code kept} of these filters, returns the one whose level is most like that of
   * filter i, among those of at least its weight; or -1.
   */
  public int nearest(int i, int[] places, int kept) {
    double[] l = moments[L];
    double[] ll = moments[LL];
    // Distances order as their bits do. With the place in the last ones, no branch is needed.
    long least = INFINITE;
    for (int j = 0; j < kept; j++) {
      int other = places[j];
      double distance = (l[other] - l[i]) * (l[other] - l[i]) + Math.abs(ll[other] - ll[i]);
      long lighter = Double.doubleToRawLongBits(weights[other] - weights[i]) >>> 63;
      long bits = Double.doubleToRawLongBits(distance) | lighter * Long.MAX_VALUE;
      least = Math.min(least, (bits & ~PLACE_MASK & Long.MAX_VALUE) | other);
    }
    return least >= INFINITE ? -1 : (int) (least & PLACE_MASK);
  }

  /** Keeps only the first {@code kept} of these filters, which must be listed in order. */
  public void retain(int[] places, int kept) {
    for (int j : used) {
      gather(moments[j], places, kept);
    }
    gather(weights, places, kept);
    count = kept;
  }

  private static void gather(double[] values, int[] places, int kept) {
    for (int i = 0; i < kept; i++) {
      values[i] = values[places[i]];
    }
  }

  /** Filters row t, reweighs the filters by it, and returns its log predictive density. */
  public double filter(int t) {
    if (frame.moves[t]) {
      evolve(t, frame.jumpShocks(t, shocks));
    }
    double observation = frame.observation(t);
    if (Double.isNaN(observation)) {
      return frame.logUnobserved(t);
    }
    if (frame.isLevelAlone()) {
      observeLevel(observation, frame.variance(t));
    } else {
      observeAll(observation, frame.variance(t), frame.innovation(t));
    }
    double highest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < count; i++) {
      if (exponents[i] > highest && weights[i] > 0) {
        highest = exponents[i];
      }
    }
    double mass = 0;
    for (int i = 0; i < count; i++) {
      weights[i] *=
          weights[i] > 0 ? Math.sqrt(precisions[i]) * Fast.exp(exponents[i] - highest) : 0;
      mass += weights[i];
    }
    double inverse = 1 / mass;
    for (int i = 0; i < count; i++) {
      weights[i] *= inverse;
    }
    return highest + Fast.log(mass) - 0.5 * LOG_TWO_PI;
  }

  private void evolve(int t, double climb) {
    double[][] m = moments;
    Transition step = frame.into(t);
    double rho = step.carry[NOISE];
    double phi = step.carry[SLOPE];
    double reach = step.climbPerSlope;
    double passed = step.climbPerShock * shocks[SLOPE];
    double innovation = frame.innovation(t);
    for (int i = 0; !frame.isLevelAlone() && i < count; i++) {
      m[L][i] += reach * m[S][i];
      m[S][i] *= phi;
      m[N][i] *= rho;
      m[LL][i] += reach * (2 * m[LS][i] + reach * m[SS][i]) + step.climbPerShock * passed;
      m[LS][i] = phi * (m[LS][i] + reach * m[SS][i]) + passed;
      m[SS][i] = phi * phi * m[SS][i] + shocks[SLOPE];
      m[LN][i] = rho * (m[LN][i] + reach * m[NS][i]);
      m[NS][i] *= phi * rho;
      m[NN][i] = rho * rho * m[NN][i] + innovation;
    }
    double[] l = m[L];
    double[] ll = m[LL];
    double added = shocks[Layout.LEVEL];
    for (int i = 0; added > 0 && i < count; i++) {
      l[i] += climb;
      ll[i] += added;
    }
  }

  private void observeLevel(double observation, double noise) {
    double[] l = moments[L];
    double[] ll = moments[LL];
    for (int i = 0; i < count; i++) {
      double error = observation - l[i];
      double w = 1 / (ll[i] + noise);
      l[i] += ll[i] * w * error;
      ll[i] *= noise * w;
      precisions[i] = w;
      exponents[i] = -0.5 * error * w * error;
    }
  }

  private void observeAll(double observation, double noise, double innovation) {
    double[][] m = moments;
    for (int i = 0; i < count; i++) {
      double error = observation - m[L][i] - m[N][i];
      double gl = m[LL][i] + m[LN][i];
      double gn = m[LN][i] + m[NN][i];
      double gs = m[LS][i] + m[NS][i];
      double w = 1 / (Kalman.atLeast(gl + gn, innovation) + noise);
      m[L][i] += gl * w * error;
      m[N][i] += gn * w * error;
      m[S][i] += gs * w * error;
      m[LL][i] -= gl * w * gl;
      m[LN][i] -= gl * w * gn;
      m[NN][i] -= gn * w * gn;
      m[LS][i] -= gl * w * gs;
      m[NS][i] -= gn * w * gs;
      m[SS][i] -= gs * w * gs;
      precisions[i] = w;
      exponents[i] = -0.5 * error * w * error;
    }
  }
}
