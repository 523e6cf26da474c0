package org.dglmppm.partition;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/**
 * The prior of one scalar parameter. Samplers work on its coordinate, the logit or logarithm,
 * because a discount can sit near 1e-4 and a drift within 1e-12 of 1.
 */
public sealed interface Prior {
  /** Returns the parameter at a coordinate. */
  double value(double coordinate);

  /** Returns the coordinate's log density, up to a constant. */
  double logDensity(double coordinate);

  /** Draws a coordinate. */
  double draw(SplittableRandom random);

  default boolean isSampled() {
    return !(this instanceof Fixed);
  }

  /** A known value. */
  record Fixed(double known) implements Prior {
    @Override
    public double value(double coordinate) {
      return known;
    }

    @Override
    public double logDensity(double coordinate) {
      return 0;
    }

    @Override
    public double draw(SplittableRandom random) {
      return 0;
    }
  }

  /** Beta(a, b), on the logit scale. */
  record BetaLaw(double a, double b) implements Prior {
    /** Keeps a product of two discounts above zero. */
    private static final double LEAST = 1e-150;

    @Override
    public double value(double coordinate) {
      return Math.max(LEAST, Special.logistic(coordinate));
    }

    @Override
    public double logDensity(double coordinate) {
      return a * coordinate - (a + b) * Special.softplus(coordinate);
    }

    @Override
    public double draw(SplittableRandom random) {
      return Variates.logitBeta(a, b, random);
    }
  }

  /** A log-normal, cut off far in its tails so that noiseless data cannot drive a variance to 0. */
  record LogNormal(double meanlog, double sdlog) implements Prior {
    /** The cut-off, in standard deviations. */
    public static final double REACH = 8;

    @Override
    public double value(double coordinate) {
      return Math.exp(coordinate);
    }

    @Override
    public double logDensity(double coordinate) {
      double z = (coordinate - meanlog) / sdlog;
      return Math.abs(z) <= REACH ? -0.5 * z * z : Double.NEGATIVE_INFINITY;
    }

    @Override
    public double draw(SplittableRandom random) {
      return meanlog + sdlog * Math.max(-REACH, Math.min(REACH, random.nextGaussian()));
    }
  }
}
