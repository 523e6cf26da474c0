package org.dglmppm.numeric;

import java.util.Arrays;

/**
 * Logarithms and exponentials from small tables, good to a few units in the last place. The
 * compiler can inline these into the filter's loop, where a call to {@code Math} spills every
 * register.
 */
public final class Fast {
  private static final int BITS = 8;
  private static final int SIZE = 1 << BITS;
  private static final int MANTISSA = 52;
  private static final long ONE = Double.doubleToRawLongBits(1);
  private static final double LOG_TWO = StrictMath.log(2);

  /** The logarithm of two, split so that whole multiples of the first part are exact. */
  private static final double LOG_TWO_HIGH = 0x1.62e42fep-1;

  private static final double LOG_TWO_LOW = 0x1.f473de6af278fp-30;

  /** Adding this rounds a double to a whole number, which then sits in its low bits. */
  private static final double ROUNDER = 0x1.8p52;

  private static final double[] LOG = new double[2 * SIZE];
  private static final double[] INVERSE = new double[2 * SIZE];
  private static final double[] POWER = new double[SIZE];

  static {
    for (int i = 0; i <= SIZE; i++) {
      LOG[i] = StrictMath.log1p((double) i / SIZE);
      INVERSE[i] = SIZE / (double) (SIZE + i);
    }
    Arrays.setAll(POWER, i -> StrictMath.pow(2, (double) i / SIZE));
  }

  private Fast() {}

  public static double log(double x) {
    if (!(x >= Double.MIN_NORMAL && x <= Double.MAX_VALUE)) {
      return Math.log(x);
    }
    long bits = Double.doubleToRawLongBits(x);
    // Rounding the mantissa first keeps numbers just below 1 at the table's exact entry.
    long rounded = (bits - ONE + (1L << (MANTISSA - BITS - 1))) >> (MANTISSA - BITS);
    int index = (int) rounded & (SIZE - 1);
    long exponent = rounded >> BITS;
    double mantissa = Double.longBitsToDouble(bits - (exponent << MANTISSA));
    double knot = Double.longBitsToDouble(ONE + ((long) index << (MANTISSA - BITS)));
    return exponent * LOG_TWO + LOG[index] + series((mantissa - knot) * INVERSE[index]);
  }

  /** Returns log(1 + x) for x >= 0. */
  public static double log1p(double x) {
    if (!(x < 1)) {
      return log(1 + x);
    }
    double shifted = x * SIZE + ROUNDER;
    int index = (int) Double.doubleToRawLongBits(shifted) & (2 * SIZE - 1);
    return LOG[index] + series((x - (shifted - ROUNDER) / SIZE) * INVERSE[index]);
  }

  private static double series(double r) {
    double square = r * r;
    return r + square * (r * (1.0 / 3) - 0.5 + square * (r * 0.2 - 0.25 - square * (1.0 / 6)));
  }

  public static double exp(double x) {
    if (!(Math.abs(x) < 700)) {
      return Math.exp(x);
    }
    double shifted = x * (SIZE / LOG_TWO) + ROUNDER;
    int steps = (int) Double.doubleToRawLongBits(shifted);
    double whole = shifted - ROUNDER;
    double r = x - whole * (LOG_TWO_HIGH / SIZE) - whole * (LOG_TWO_LOW / SIZE);
    double square = r * r;
    double scale =
        POWER[steps & (SIZE - 1)]
            * Double.longBitsToDouble(ONE + ((long) (steps >> BITS) << MANTISSA));
    return scale + scale * (r + square * (0.5 + r * (1.0 / 6) + square * (1.0 / 24)));
  }
}
