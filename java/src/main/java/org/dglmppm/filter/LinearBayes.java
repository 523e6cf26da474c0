package org.dglmppm.filter;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The steps of the linear Bayes filter on a {@link Factored} state, for every kind of evolution:
 * project the state on a row, spread an update of that predictor over the state, and move or add
 * noise to single positions. One thread owns an instance.
 */
public final class LinearBayes {
  /** Entries of L grow as a position is damped; beyond this they are folded away. */
  private static final double LARGEST_ENTRY = 1e50;

  private final int p;
  private final int size;
  private final Factored layout;
  private final double[] projected;
  private final double[] gain;

  public LinearBayes(int p) {
    this.p = p;
    size = Factored.size(p);
    layout = new Factored(p);
    projected = new double[p];
    gain = new double[p];
  }

  /** Returns the doubles in a state. Its first p are the mean. */
  public int size() {
    return size;
  }

  /** Returns the state with this mean and row-major covariance. */
  public double[] of(double[] mean, double[] covariance) {
    return layout.of(mean, covariance, "C0");
  }

  /** Returns the variance of a row times the state, and readies {@link #absorb} for that row. */
  public double project(double[] row, double[] state, int at) {
    double variance = 0;
    int next = at + 2 * p;
    for (int j = 0; j < p; j++) {
      double sum = row[j];
      for (int i = j + 1; i < p; i++) {
        sum += state[next++] * row[i];
      }
      projected[j] = sum;
      variance += state[at + p + j] * sum * sum;
    }
    return variance;
  }

  /**
   * Bierman's update: adds {@code information} to the projected predictor's precision, and moves
   * its mean by {@code step} times its variance.
   */
  public void absorb(double[] state, int at, double step, double information) {
    double total = 1;
    double inverse = 1;
    int column = at + size;
    for (int j = p - 1; j >= 0; j--) {
      double d = state[at + p + j];
      double weighted = d * projected[j];
      double pull = information * projected[j] * inverse;
      column -= p - 1 - j;
      for (int i = j + 1; i < p; i++) {
        double entry = state[column + i - j - 1];
        state[column + i - j - 1] = entry - pull * gain[i];
        gain[i] += entry * weighted;
      }
      gain[j] = weighted;
      double before = total;
      total += information * weighted * projected[j];
      inverse = 1 / total;
      state[at + p + j] = d * (before * inverse);
    }
    for (int i = 0; i < p; i++) {
      state[at + i] += gain[i] * step;
    }
  }

  /** Adds a multiple of one position to a later one. */
  public void addTo(double[] state, int at, int source, int target, double factor) {
    layout.addTo(state, at, source, target, factor);
  }

  /** Multiplies one position by a factor from 0 to 1. */
  public void damp(double[] state, int at, int position, double factor) {
    state[at + position] *= factor;
    for (int j = 0; j < position; j++) {
      state[at + layout.entry(position, j)] *= factor;
    }
    double variance = state[at + p + position];
    int column = at + layout.entry(position + 1, position) - position - 1;
    boolean vanishes = factor == 0;
    for (int i = position + 1; i < p; i++) {
      vanishes |= Math.abs(state[column + i]) > LARGEST_ENTRY * factor;
    }
    for (int i = position + 1; i < p; i++) {
      gain[i] = state[column + i];
      state[column + i] = vanishes ? 0 : gain[i] / factor;
    }
    state[at + p + position] = variance * factor * factor;
    if (vanishes) {
      addOuter(state, at, position + 1, variance);
    }
  }

  /** Adds a shock to a position, and a multiple of it to that one or a later one. */
  public void addNoise(
      double[] state, int at, int position, int partner, double multiple, double variance) {
    if (variance > 0) {
      Arrays.fill(gain, position, p, 0);
      gain[position] = 1;
      gain[partner] += multiple;
      addOuter(state, at, position, variance);
    }
  }

  /** Adds a multiple of the outer product of the scratch vector, as Agee and Turner (1972) do. */
  private void addOuter(double[] state, int at, int first, double multiple) {
    double left = multiple;
    for (int j = first; j < p && left > 0; j++) {
      double lead = gain[j];
      double old = state[at + p + j];
      double grown = old + left * lead * lead;
      if (lead == 0 || grown < Double.MIN_NORMAL) {
        continue;
      }
      double kept = old / grown;
      double pull = left * lead / grown;
      int column = at + layout.entry(j + 1, j) - j - 1;
      for (int i = j + 1; i < p; i++) {
        double entry = state[column + i];
        state[column + i] = kept * entry + pull * gain[i];
        gain[i] -= lead * entry;
      }
      state[at + p + j] = grown;
      left *= kept;
    }
  }

  /** Draws a point from the normal law with the state's moments. */
  public void draw(double[] state, int at, double[] out, SplittableRandom random) {
    System.arraycopy(state, at, out, 0, p);
    int next = at + 2 * p;
    for (int j = 0; j < p; j++) {
      double shock = Math.sqrt(state[at + p + j]) * random.nextGaussian();
      out[j] += shock;
      for (int i = j + 1; i < p; i++) {
        out[i] += state[next++] * shock;
      }
    }
  }
}
