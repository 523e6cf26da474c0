package org.dglmppm.prior;

import java.util.SplittableRandom;
import org.apache.commons.math3.special.Beta;
import org.dglmppm.numeric.Fast;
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

  /** Returns a coordinate well inside the prior's range whose parameter is near this value. */
  double coordinate(double value);

  /** Draws a coordinate. */
  double draw(SplittableRandom random);

  /** Returns what must be subtracted from {@link #logDensity} for it to integrate to 1. */
  default double logNormalizer() {
    return 0;
  }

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
    public double coordinate(double value) {
      return 0;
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
    public double coordinate(double value) {
      double blend = (value + a / (a + b)) / 2;
      return Math.log(blend / (1 - blend));
    }

    @Override
    public double logDensity(double coordinate) {
      return a * coordinate - (a + b) * Special.softplus(coordinate);
    }

    @Override
    public double draw(SplittableRandom random) {
      return Variates.logitBeta(a, b, random);
    }

    @Override
    public double logNormalizer() {
      return Beta.logBeta(a, b);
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
    public double coordinate(double value) {
      return Math.max(meanlog - 2 * sdlog, Math.min(meanlog + 2 * sdlog, Math.log(value)));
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

    @Override
    public double logNormalizer() {
      return Math.log(sdlog * Math.sqrt(2 * Math.PI));
    }
  }

  /**
   * Zero with probability {@code off}, and otherwise uniform from low to high, on the log scale if
   * {@code geometric}. The coordinate is the logit of the quantile, so "off" borders on "weak". A
   * negative low must be minus high.
   */
  record Slab(double off, double low, double high, boolean geometric) implements Prior {
    @Override
    public double value(double coordinate) {
      if (low < 0) {
        double side = 2 * Special.logistic(coordinate) - 1;
        return Math.copySign(high, side) * Math.max(0, Math.abs(side) - off) / (1 - off);
      }
      double place = (Special.logistic(coordinate) - off) / (1 - off);
      if (place < 0) {
        return 0;
      }
      return geometric ? low * Fast.exp(place * Fast.log(high / low)) : low + place * (high - low);
    }

    @Override
    public double logDensity(double coordinate) {
      return coordinate - 2 * Special.softplus(coordinate);
    }

    @Override
    public double draw(SplittableRandom random) {
      double quantile = random.nextDouble(Double.MIN_NORMAL, 1);
      return Fast.log(quantile / (1 - quantile));
    }

    @Override
    public double coordinate(double value) {
      if (low < 0) {
        return 0;
      }
      double place =
          geometric ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
      double inside = place > 0.02 ? Math.min(0.98, place) : 0.02;
      double quantile = value == 0 && off > 0 ? off / 2 : off + (1 - off) * inside;
      return Math.log(quantile / (1 - quantile));
    }
  }

  /**
   * A slab whose equally likely bins get other weights. Those sum to 1, and their owner may change
   * them between moves.
   */
  record Reweighted(Slab base, double[] weights) implements Prior {
    public int bin(double coordinate) {
      return Math.min(weights.length - 1, (int) (Special.logistic(coordinate) * weights.length));
    }

    @Override
    public double value(double coordinate) {
      return base.value(coordinate);
    }

    @Override
    public double logDensity(double coordinate) {
      return base.logDensity(coordinate) + Fast.log(weights[bin(coordinate)] * weights.length);
    }

    @Override
    public double coordinate(double value) {
      return base.coordinate(value);
    }

    @Override
    public double draw(SplittableRandom random) {
      int bin = 0;
      for (double left = random.nextDouble(); bin < weights.length - 1 && left >= weights[bin]; ) {
        left -= weights[bin++];
      }
      double quantile = (bin + random.nextDouble(1e-12, 1 - 1e-12)) / weights.length;
      return Fast.log(quantile / (1 - quantile));
    }
  }
}
