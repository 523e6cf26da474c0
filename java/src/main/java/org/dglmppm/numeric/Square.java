package org.dglmppm.numeric;

/** Products of small row-major p by p matrices, written into the caller's storage. */
public final class Square {
  private Square() {}

  public static double[] identity(int p) {
    double[] out = new double[p * p];
    for (int i = 0; i < p; i++) {
      out[i * p + i] = 1;
    }
    return out;
  }

  /** Sets out = a b, skipping the zeros that fill triangular and diagonal factors. */
  public static void multiply(double[] a, double[] b, int p, double[] out) {
    for (int i = 0; i < p; i++) {
      for (int j = 0; j < p; j++) {
        out[i * p + j] = 0;
      }
      for (int k = 0; k < p; k++) {
        double factor = a[i * p + k];
        if (factor != 0) {
          for (int j = 0; j < p; j++) {
            out[i * p + j] += factor * b[k * p + j];
          }
        }
      }
    }
  }

  /** Sets out = a s a' for symmetric s; {@code out} may be {@code s}. */
  public static void sandwich(double[] a, double[] s, int p, double[] scratch, double[] out) {
    multiply(a, s, p, scratch);
    for (int i = 0; i < p; i++) {
      for (int j = 0; j <= i; j++) {
        double sum = 0;
        for (int k = 0; k < p; k++) {
          sum += scratch[i * p + k] * a[j * p + k];
        }
        out[i * p + j] = sum;
        out[j * p + i] = sum;
      }
    }
  }

  /** Replaces b by lower^-1 b, for a unit lower triangular matrix. */
  public static void solveLower(double[] lower, double[] b, int p) {
    for (int i = 1; i < p; i++) {
      for (int k = 0; k < i; k++) {
        double factor = lower[i * p + k];
        for (int j = 0; j < p; j++) {
          b[i * p + j] -= factor * b[k * p + j];
        }
      }
    }
  }

  /** Returns row i of a times the vector that starts at {@code vector[at]}. */
  public static double rowTimes(double[] a, int i, int p, double[] vector, int at) {
    double sum = 0;
    for (int k = 0; k < p; k++) {
      sum += a[i * p + k] * vector[at + k];
    }
    return sum;
  }
}
