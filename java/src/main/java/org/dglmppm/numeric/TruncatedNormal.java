package org.dglmppm.numeric;

import java.util.SplittableRandom;

/** The standard normal law between two limits, either of which may be infinite or far out. */
public record TruncatedNormal(double lower, double upper) {
  private static final double LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

  /** Beyond this the tail's expansion is better than the table. */
  private static final double FAR = 7.5;

  /** Over less than this, a difference of tails loses more digits than a flat density does. */
  private static final double NARROW = 1e-4;

  /** Takes limits for a normal law of this mean and sd. */
  public static TruncatedNormal of(double lower, double upper, double mean, double sd) {
    return new TruncatedNormal((lower - mean) / sd, (upper - mean) / sd);
  }

  private TruncatedNormal mirrored() {
    return new TruncatedNormal(-upper, -lower);
  }

  private static double logDensity(double z) {
    return -0.5 * z * z - LOG_ROOT_TWO_PI;
  }

  private static double logTail(double z) {
    if (z < FAR) {
      return Fast.log(NormalCdf.at(-z));
    }
    double s = 1 / (z * z);
    return logDensity(z) - Math.log(z) + Math.log1p(s * (-1 + s * (3 + s * (-15 + s * 105))));
  }

  /** Returns the log probability of the interval. */
  public double logMass() {
    if (upper < -lower) {
      return mirrored().logMass();
    }
    if (upper - lower < NARROW) {
      return logDensity((lower + upper) / 2) + Math.log(upper - lower);
    }
    double near = logTail(lower);
    return upper == Double.POSITIVE_INFINITY
        ? near
        : near + Math.log(-Math.expm1(logTail(upper) - near));
  }

  /** Returns the density at a limit, given the interval, times that limit to a power of 0 or 1. */
  private double edge(double limit, boolean times) {
    return Double.isInfinite(limit)
        ? 0
        : (times ? limit : 1) * Math.exp(logDensity(limit) - logMass());
  }

  public double mean() {
    return Math.max(lower, Math.min(upper, edge(lower, false) - edge(upper, false)));
  }

  public double variance() {
    double mean = mean();
    double variance = 1 + edge(lower, true) - edge(upper, true) - mean * mean;
    // Rounding spoils it where the interval is narrow or far out, and then it is next to nothing.
    return variance > 0 ? Math.min(variance, Math.min(1, Math.pow(upper - lower, 2) / 12)) : 0;
  }

  /** Draws by the rejection samplers of Robert (1995). */
  public double draw(SplittableRandom random) {
    if (upper < -lower) {
      return -mirrored().draw(random);
    }
    double nearest = Math.max(0, lower);
    double rate = (nearest + Math.hypot(nearest, 2)) / 2;
    while (true) {
      double z;
      double logChance = 0;
      if ((upper - lower) * rate < 1.5) {
        z = lower + (upper - lower) * random.nextDouble();
        logChance = -0.5 * (z - nearest) * (z + nearest);
      } else if (lower > 0) {
        z = lower - Variates.logUniform(random) / rate;
        logChance = -0.5 * (z - rate) * (z - rate);
      } else {
        z = random.nextGaussian();
      }
      if (z >= lower && z <= upper && Variates.logUniform(random) <= logChance) {
        return z;
      }
    }
  }
}
