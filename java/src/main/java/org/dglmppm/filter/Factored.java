package org.dglmppm.filter;

import java.util.Arrays;
import org.dglmppm.numeric.Ldl;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Square;

/**
 * The layout of a state as (m, d, L) with covariance L diag(d) L', L unit lower triangular and
 * packed by columns. Such a covariance cannot turn indefinite. An instance owns scratch space.
 */
public final class Factored {
  private final int p;
  private final double[] lower;
  private final double[] diagonal;
  private final double[] product;
  private final double[] rows;
  private final double[] weights;

  public Factored(int p) {
    this.p = p;
    lower = new double[p * p];
    diagonal = new double[p];
    product = new double[p * p];
    rows = new double[2 * p * p];
    weights = new double[2 * p];
  }

  public static int size(int p) {
    return 2 * p + p * (p - 1) / 2;
  }

  /** Returns where L[i][j] is stored, for i > j. */
  public int entry(int i, int j) {
    return 2 * p + j * (2 * p - j - 1) / 2 + i - j - 1;
  }

  /** Writes L out in full. */
  public void unpack(double[] state, int at, double[] out) {
    int next = at + 2 * p;
    for (int j = 0; j < p; j++) {
      for (int i = 0; i < p; i++) {
        out[i * p + j] = i > j ? state[next++] : i == j ? 1 : 0;
      }
    }
  }

  /** Returns the state with this mean and covariance; {@code name} is for the error. */
  public double[] of(double[] mean, double[] covariance, String name) {
    Require.that(
        Ldl.decompose(covariance, p, lower, diagonal), "%s must be positive semi-definite", name);
    double[] state = Arrays.copyOf(mean, size(p));
    pack(state, 0);
    return state;
  }

  /** Multiplies the state by a matrix and adds the covariance of the state {@code noise}. */
  public void transform(double[] state, int at, double[] matrix, double[] noise) {
    for (int i = 0; i < p; i++) {
      diagonal[i] = Square.rowTimes(matrix, i, p, state, at);
    }
    System.arraycopy(diagonal, 0, state, at, p);
    unpack(state, at, lower);
    Square.multiply(matrix, lower, p, product);
    unpack(noise, 0, lower);
    for (int i = 0; i < p; i++) {
      System.arraycopy(product, i * p, rows, 2 * i * p, p);
      System.arraycopy(lower, i * p, rows, 2 * i * p + p, p);
    }
    System.arraycopy(state, at + p, weights, 0, p);
    System.arraycopy(noise, p, weights, p, p);
    Ldl.orthogonalize(rows, weights, p, lower, diagonal);
    pack(state, at);
  }

  /** Adds one position to a later one, which keeps L triangular. */
  public void addTo(double[] state, int at, int source, int target, double factor) {
    state[at + target] += factor * state[at + source];
    for (int j = 0; j < source; j++) {
      state[at + entry(target, j)] += factor * state[at + entry(source, j)];
    }
    state[at + entry(target, source)] += factor;
  }

  private void pack(double[] state, int at) {
    System.arraycopy(diagonal, 0, state, at + p, p);
    int next = at + 2 * p;
    for (int j = 0; j < p; j++) {
      for (int i = j + 1; i < p; i++) {
        state[next++] = lower[i * p + j];
      }
    }
  }
}
