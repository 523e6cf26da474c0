package org.dglmppm.discount.filter;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.dglmppm.filter.Factored;
import org.dglmppm.numeric.Square;

/**
 * Moves a factored state from one step to the next.
 *
 * <p>Coefficients are reordered: fixed ones first, the level last in its group. Then d holds the
 * variances of the changing coefficients given the fixed ones, so a discount only divides d, and
 * adding the slope to the level keeps L triangular.
 */
final class Dynamics {
  final int p;

  /** The design column held at each position of the state. */
  final int[] order;

  final Factored layout;
  final double[] prior;
  private final int firstChanging;
  private final int level;
  private final int slope;
  private final double[] ceiling;
  private final Evolution evolution;
  private final double[] none;
  private final double[] stepMatrix;
  private final double[] jumpMatrix;
  private final double[] jumpNoise;
  private final double[] breakMatrix;

  Dynamics(StateSpec spec) {
    p = spec.dimension();
    order =
        IntStream.range(0, p)
            .boxed()
            .sorted(
                Comparator.comparingInt(
                    j -> (spec.fixed()[j] ? 0 : 2) + (j == spec.level() ? 1 : 0)))
            .mapToInt(j -> j)
            .toArray();
    firstChanging = (int) IntStream.range(0, p).filter(j -> spec.fixed()[j]).count();
    level = position(spec.level());
    slope = position(spec.slope());
    ceiling = reorder(spec.ceiling());
    evolution = spec.evolution();
    layout = new Factored(p);
    none = new double[Factored.size(p)];
    prior = layout.of(reorder(spec.mean()), reorderMatrix(spec.covariance()), "C0");
    if (Arrays.stream(spec.center()).anyMatch(value -> value != 0)) {
      double[] uncenter = Square.identity(p);
      for (int j = 0; j < p; j++) {
        uncenter[level * p + j] -= spec.center()[order[j]];
      }
      layout.transform(prior, 0, uncenter, none);
    }
    stepMatrix = Square.identity(p);
    if (slope >= 0) {
      stepMatrix[level * p + slope] = 1;
    }
    if (evolution instanceof Evolution.Linear linear) {
      jumpMatrix = reorderMatrix(linear.g());
      jumpNoise = layout.of(new double[p], reorderMatrix(linear.w()), "W");
    } else {
      jumpMatrix = evolution instanceof Evolution.Restart ? new double[p * p] : Square.identity(p);
      jumpNoise = none;
    }
    breakMatrix = new double[p * p];
    Square.multiply(jumpMatrix, stepMatrix, p, breakMatrix);
  }

  private int position(int column) {
    return IntStream.range(0, p).filter(i -> order[i] == column).findFirst().orElse(-1);
  }

  private double[] reorder(double[] vector) {
    return Arrays.stream(order).mapToDouble(j -> vector[j]).toArray();
  }

  private double[] reorderMatrix(double[] matrix) {
    return IntStream.range(0, p * p)
        .mapToDouble(i -> matrix[order[i / p] * p + order[i % p]])
        .toArray();
  }

  /** Returns the matrix that multiplies the state in one step. */
  double[] transition(boolean isBreak) {
    return isBreak ? breakMatrix : stepMatrix;
  }

  /** Evolves in place; the inflations are one over the drift and one over the discount. */
  void evolve(
      double[] state, int at, boolean isBreak, double stepInflation, double breakInflation) {
    if (isBreak && evolution instanceof Evolution.Restart) {
      System.arraycopy(prior, 0, state, at, prior.length);
      return;
    }
    if (slope >= 0) {
      addSlope(state, at);
    }
    boolean discounted = isBreak && evolution instanceof Evolution.Discount;
    double inflation = discounted ? stepInflation * breakInflation : stepInflation;
    for (int i = firstChanging; i < p; i++) {
      double d = state[at + p + i];
      double inflated = d * inflation;
      state[at + p + i] = inflated <= ceiling[i] ? inflated : Math.max(d, ceiling[i]);
    }
    if (isBreak && !discounted) {
      layout.transform(state, at, jumpMatrix, jumpNoise);
    }
  }

  private void addSlope(double[] state, int at) {
    if (slope > level) {
      layout.transform(state, at, stepMatrix, none);
      return;
    }
    layout.addTo(state, at, slope, level, 1);
  }
}
