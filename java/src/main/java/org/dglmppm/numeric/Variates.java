package org.dglmppm.numeric;

import java.util.SplittableRandom;

/**
 * Random draws whose parameters change at every call. The library's samplers need an object for
 * each parameter value, return counts as {@code int}, and underflow at tiny shapes.
 */
public final class Variates {

  /** Below this, counting events one by one is faster than halving. */
  private static final double DIRECT_BELOW = 16;

  private static final double NORMAL_ABOVE = 1e14;

  private Variates() {}

  /** Returns the stream numbered {@code index} of a seed; it depends on nothing else. */
  public static SplittableRandom stream(long seed, long index) {
    long root = new SplittableRandom(seed).nextLong();
    return new SplittableRandom(root + index * 0xD1342543DE82EF95L).split();
  }

  /** Draws the logarithm of a uniform on (0, 1]. */
  public static double logUniform(SplittableRandom random) {
    return Fast.log(1 - random.nextDouble());
  }

  /** Draws the logarithm of a Gamma(shape, 1). */
  public static double logGamma(double shape, SplittableRandom random) {
    if (shape < 1) {
      return Math.log(gamma(shape + 1, random)) + logUniform(random) / shape;
    }
    return Math.log(gamma(shape, random));
  }

  /** Draws the logit of a Beta(a, b). */
  public static double logitBeta(double a, double b, SplittableRandom random) {
    return logGamma(a, random) - logGamma(b, random);
  }

  /** Draws a Gamma(shape, 1) for shape >= 1, by the method of Marsaglia and Tsang. */
  public static double gamma(double shape, SplittableRandom random) {
    if (!(shape < NORMAL_ABOVE)) {
      return shape + Math.sqrt(shape) * random.nextGaussian();
    }
    double d = shape - 1.0 / 3;
    double c = 1 / Math.sqrt(9 * d);
    while (true) {
      double z = random.nextGaussian();
      double root = 1 + c * z;
      double v = root * root * root;
      double u = random.nextDouble();
      if (v > 0
          && (u < 1 - 0.0331 * z * z * z * z
              || Math.log(u) < 0.5 * z * z + d * (1 - v + Math.log(v)))) {
        return d * v;
      }
    }
  }

  /** Draws a Poisson count of any size, by jumping ahead to late arrival times. */
  public static double poisson(double mean, SplittableRandom random) {
    if (!(mean < NORMAL_ABOVE)) {
      return Math.rint(mean + Math.sqrt(mean) * random.nextGaussian());
    }
    double count = 0;
    double left = mean;
    while (left > DIRECT_BELOW) {
      double arrivals = Math.floor(left - Math.sqrt(left));
      double time = gamma(arrivals, random);
      if (time >= left) {
        return count + binomial(arrivals - 1, left / time, random);
      }
      count += arrivals;
      left -= time;
    }
    double limit = Math.exp(-left);
    for (double product = random.nextDouble(); product > limit; product *= random.nextDouble()) {
      count++;
    }
    return count;
  }

  /** Draws a binomial count of any size, by splitting at the median order statistic. */
  public static double binomial(double trials, double probability, SplittableRandom random) {
    double count = 0;
    double left = trials;
    double p = probability;
    while (left > DIRECT_BELOW) {
      double rank = Math.floor(left / 2) + 1;
      double below = gamma(rank, random);
      double median = below / (below + gamma(left + 1 - rank, random));
      if (median >= p) {
        left = rank - 1;
        p /= median;
      } else {
        count += rank;
        left -= rank;
        p = (p - median) / (1 - median);
      }
    }
    for (int i = 0; i < left; i++) {
      count += random.nextDouble() < p ? 1 : 0;
    }
    return count;
  }

  /** Picks {@code count} indices in proportion to the weights, by systematic sampling. */
  public static int[] systematic(double[] weights, int size, int count, SplittableRandom random) {
    double total = 0;
    int last = 0;
    for (int i = 0; i < size; i++) {
      total += weights[i];
      last = weights[i] > 0 ? i : last;
    }
    int[] picks = new int[count];
    double shift = random.nextDouble();
    int index = 0;
    double reached = weights[0];
    for (int j = 0; j < count; j++) {
      double point = (j + shift) / count * total;
      while (reached <= point && index < last) {
        reached += weights[++index];
      }
      picks[j] = index;
    }
    return picks;
  }

  /** Picks one of {@code count} places, given the running sums of their weights. */
  public static int pick(double[] sums, int count, SplittableRandom random) {
    double point = random.nextDouble() * sums[count - 1];
    int low = 0;
    for (int left = count; left > 1; left -= left / 2) {
      // A branch here would be mispredicted half of the time, so the sign bit is used instead.
      long beyond = Double.doubleToRawLongBits(point - sums[low + left / 2 - 1]) >> 63;
      low += left / 2 & ~(int) beyond;
    }
    return low;
  }
}
