package org.dglmppm.discount.mcmc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.numeric.Variates;

/**
 * Adaptive rejection Metropolis sampling (Gilks, Best and Tan, 1995): rejection sampling from a
 * piecewise exponential envelope that every rejection refines, then a Metropolis correction for
 * where the envelope lies below the density.
 */
final class Arms {

  /** An envelope is tight long before this, so these limits only bound the loops. */
  private static final int MAX_POINTS = 100;

  private static final int MAX_TRIES = 1000;
  private static final double LOWEST = -1e15;

  /** A stretch of the log envelope: the line through (x, y) with this slope. */
  private record Piece(double left, double right, double x, double y, double slope) {
    double at(double point) {
      return y + slope * (point - x);
    }

    double logMass() {
      double fall = Math.abs(slope) * (right - left);
      double shape = fall < 1e-12 ? right - left : -Math.expm1(-fall) / Math.abs(slope);
      return Math.max(at(left), at(right)) + Math.log(shape);
    }

    double draw(double u) {
      double fall = Math.abs(slope) * (right - left);
      double depth =
          fall < 1e-12 ? u * (right - left) : -Math.log1p(u * Math.expm1(-fall)) / Math.abs(slope);
      return slope > 0 ? right - depth : left + depth;
    }
  }

  private final DoubleUnaryOperator logDensity;
  private final double lower;
  private final double upper;
  private final TreeMap<Double, Double> points = new TreeMap<>();
  private final List<Piece> pieces = new ArrayList<>();

  private Arms(DoubleUnaryOperator logDensity, double lower, double upper) {
    this.logDensity = logDensity;
    this.lower = lower;
    this.upper = upper;
  }

  /**
   * Makes one step on (lower, upper). The three or more knots must not depend on {@code current}.
   */
  static double step(
      DoubleUnaryOperator logDensity,
      double lower,
      double upper,
      double[] knots,
      double current,
      SplittableRandom random) {
    Arms arms = new Arms(logDensity, lower, upper);
    for (double knot : knots) {
      arms.points.put(knot, arms.evaluate(knot));
    }
    arms.buildEnvelope();
    return arms.move(current, random);
  }

  private double evaluate(double x) {
    double value = logDensity.applyAsDouble(x);
    return value > LOWEST ? value : LOWEST;
  }

  private double move(double current, SplittableRandom random) {
    for (int tries = 0; tries < MAX_TRIES; tries++) {
      Piece piece = pickPiece(random);
      double x = piece.draw(random.nextDouble());
      double density = evaluate(x);
      double excess = density - piece.at(x);
      if (Variates.logUniform(random) <= excess) {
        double currentExcess = evaluate(current) - envelope(current);
        return Variates.logUniform(random) <= Math.max(0, excess) - Math.max(0, currentExcess)
            ? x
            : current;
      }
      if (points.size() < MAX_POINTS) {
        points.put(x, density);
        buildEnvelope();
      }
    }
    return current;
  }

  private void buildEnvelope() {
    int count = points.size();
    double[] x = new double[count];
    double[] y = new double[count];
    double[] chord = new double[count - 1];
    int next = 0;
    for (Map.Entry<Double, Double> point : points.entrySet()) {
      x[next] = point.getKey();
      y[next++] = point.getValue();
    }
    Arrays.setAll(chord, i -> (y[i + 1] - y[i]) / (x[i + 1] - x[i]));
    pieces.clear();
    pieces.add(new Piece(lower, x[0], x[0], y[0], chord[0]));
    for (int i = 0; i < count - 1; i++) {
      boolean first = i == 0;
      boolean last = i == count - 2;
      // The neighbouring chords lie above this one only where the density is locally concave.
      if ((first || chord[i - 1] > chord[i]) && (last || chord[i] > chord[i + 1])) {
        double share =
            first ? 0 : last ? 1 : (chord[i] - chord[i + 1]) / (chord[i - 1] - chord[i + 1]);
        double cross = Math.min(x[i + 1], x[i] + share * (x[i + 1] - x[i]));
        if (!first) {
          pieces.add(new Piece(x[i], cross, x[i], y[i], chord[i - 1]));
        }
        if (!last) {
          pieces.add(new Piece(cross, x[i + 1], x[i + 1], y[i + 1], chord[i + 1]));
        }
      } else {
        pieces.add(new Piece(x[i], x[i + 1], x[i], y[i], chord[i]));
      }
    }
    pieces.add(new Piece(x[count - 1], upper, x[count - 1], y[count - 1], chord[count - 2]));
  }

  private Piece pickPiece(SplittableRandom random) {
    double[] masses = new double[pieces.size()];
    Arrays.setAll(masses, i -> pieces.get(i).logMass());
    double highest = StatUtils.max(masses);
    Arrays.setAll(masses, i -> Math.exp(masses[i] - highest));
    return pieces.get(Variates.systematic(masses, masses.length, 1, random)[0]);
  }

  private double envelope(double x) {
    for (Piece piece : pieces) {
      if (x <= piece.right) {
        return piece.at(x);
      }
    }
    return pieces.get(pieces.size() - 1).at(x);
  }
}
