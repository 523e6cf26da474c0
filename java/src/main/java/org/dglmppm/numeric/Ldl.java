package org.dglmppm.numeric;

import java.util.Arrays;

/**
 * Factorisations C = L diag(d) L' with L unit lower triangular, on row-major arrays. Unlike the
 * library's Cholesky they allocate nothing and take singular matrices.
 */
public final class Ldl {
  private static final double ROUNDING = 1e-13;
  private static final double INDEFINITE = 1e-8;

  private Ldl() {}

  /**
   * Factors a symmetric matrix, treating pivots lost to rounding as zero.
   *
   * @return false if the matrix is not positive semi-definite
   */
  public static boolean decompose(double[] matrix, int p, double[] lower, double[] diagonal) {
    boolean valid = true;
    Arrays.fill(lower, 0);
    for (int j = 0; j < p; j++) {
      double scale = matrix[j * p + j];
      lower[j * p + j] = 1;
      for (int i = j; i < p; i++) {
        double rest = matrix[i * p + j];
        for (int k = 0; k < j; k++) {
          rest -= lower[i * p + k] * lower[j * p + k] * diagonal[k];
        }
        if (i == j) {
          valid &= rest >= -INDEFINITE * scale;
          diagonal[j] = rest > ROUNDING * scale ? rest : 0;
        } else if (diagonal[j] > 0) {
          lower[i * p + j] = rest / diagonal[j];
        } else {
          valid &= rest * rest <= INDEFINITE * scale * matrix[i * p + i];
        }
      }
    }
    return valid;
  }

  /**
   * Factors A diag(weights) A' without forming it, by weighted Gram-Schmidt. {@code rows} holds the
   * p rows of A and is overwritten.
   */
  public static void orthogonalize(
      double[] rows, double[] weights, int p, double[] lower, double[] diagonal) {
    int width = weights.length;
    Arrays.fill(lower, 0);
    for (int j = 0; j < p; j++) {
      lower[j * p + j] = 1;
      for (int i = j; i < p; i++) {
        double inner = 0;
        for (int k = 0; k < width; k++) {
          inner += weights[k] * rows[i * width + k] * rows[j * width + k];
        }
        if (i == j) {
          diagonal[j] = inner;
        } else if (diagonal[j] > 0) {
          double share = inner / diagonal[j];
          lower[i * p + j] = share;
          for (int k = 0; k < width; k++) {
            rows[i * width + k] -= share * rows[j * width + k];
          }
        }
      }
    }
  }
}
