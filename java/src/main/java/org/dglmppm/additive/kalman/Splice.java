package org.dglmppm.additive.kalman;

import org.dglmppm.numeric.Fast;

/**
 * Joins a changed past to an unchanged future. A message found under one set of filtered moments
 * gives the later rows' log-likelihood, and their message, under any other, with no refiltering.
 */
public final class Splice {
  private final int d;
  private final double[] system;
  private final double[] gradient;

  public Splice(int d) {
    this.d = d;
    system = new double[d * d];
    gradient = new double[d];
  }

  /**
   * Returns what the later rows gain when the moments go from {@code old} to {@code now}, or NaN if
   * rounding has lost it, and writes their new message to {@code out}.
   */
  public double move(double[] message, double[] old, double[] now, double[] out) {
    double gain = 0;
    for (int i = 0; i < d; i++) {
      int row = d + i * d;
      double pull = 0;
      for (int j = 0; j < d; j++) {
        pull += message[row + j] * (now[j] - old[j]);
        double sum = i == j ? 1 : 0;
        for (int k = 0; k < d; k++) {
          sum += message[row + k] * (now[d + j * d + k] - old[d + j * d + k]);
        }
        system[i * d + j] = sum;
      }
      gradient[i] = message[i] - pull;
      gain += (message[i] - 0.5 * pull) * (now[i] - old[i]);
    }
    System.arraycopy(gradient, 0, out, 0, d);
    System.arraycopy(message, d, out, d, d * d);
    gain -= 0.5 * Fast.log(solve(out));
    for (int i = 0; i < d; i++) {
      for (int j = 0; j < d; j++) {
        gain += 0.5 * gradient[i] * (now[d + i * d + j] - old[d + i * d + j]) * out[j];
      }
      for (int j = 0; j < i; j++) {
        double mean = 0.5 * (out[d + i * d + j] + out[d + j * d + i]);
        out[d + i * d + j] = mean;
        out[d + j * d + i] = mean;
      }
    }
    return gain;
  }

  /** Does the same for a level alone. */
  public double moveLevel(double[] message, double[] old, double[] now, double[] out) {
    double shift = now[0] - old[0];
    double widening = now[d] - old[d];
    double spread = 1 + message[d] * widening;
    double slope = message[0] - message[d] * shift;
    double gain = (message[0] - 0.5 * message[d] * shift) * shift;
    out[0] = slope / spread;
    out[d] = message[d] / spread;
    return spread > 0 ? gain + 0.5 * (slope * widening * out[0] - Fast.log(spread)) : Double.NaN;
  }

  /** Gauss-Jordan elimination on the vector and matrix in {@code sides}; gives the determinant. */
  private double solve(double[] sides) {
    double determinant = 1;
    for (int c = 0; c < d; c++) {
      int pivot = c;
      for (int i = c + 1; i < d; i++) {
        pivot = Math.abs(system[i * d + c]) > Math.abs(system[pivot * d + c]) ? i : pivot;
      }
      if (pivot != c) {
        swap(system, c * d, pivot * d, d);
        swap(sides, c, pivot, 1);
        swap(sides, d + c * d, d + pivot * d, d);
        determinant = -determinant;
      }
      determinant *= system[c * d + c];
      double inverse = 1 / system[c * d + c];
      for (int i = 0; i < d; i++) {
        double factor = system[i * d + c] * inverse;
        if (i != c && factor != 0) {
          subtract(system, i * d + c, c * d + c, d - c, factor);
          subtract(sides, d + i * d, d + c * d, d, factor);
          sides[i] -= factor * sides[c];
        }
      }
    }
    for (int i = 0; i < d; i++) {
      double inverse = 1 / system[i * d + i];
      sides[i] *= inverse;
      for (int j = 0; j < d; j++) {
        sides[d + i * d + j] *= inverse;
      }
    }
    return determinant > 0 ? determinant : Double.NaN;
  }

  private static void subtract(double[] array, int target, int source, int count, double factor) {
    for (int j = 0; j < count; j++) {
      array[target + j] -= factor * array[source + j];
    }
  }

  private static void swap(double[] array, int one, int other, int count) {
    for (int j = 0; j < count; j++) {
      double kept = array[one + j];
      array[one + j] = array[other + j];
      array[other + j] = kept;
    }
  }
}
