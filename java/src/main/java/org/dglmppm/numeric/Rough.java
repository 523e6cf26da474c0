package org.dglmppm.numeric;

/**
 * The exponential and the logarithm, joined by straight lines between powers of two. Reading a
 * double's bits as a number gives these for next to nothing. They serve to weigh proposals.
 */
public final class Rough {
  private static final double BITS_PER_UNIT = 0x1p52 / Math.log(2);
  private static final double UNITS_PER_BIT = Math.log(2) / 0x1p52;
  private static final long ONE = Double.doubleToRawLongBits(1);
  private static final double REACH = 700;

  private Rough() {}

  /** Returns from 1 to 1.062 times e^x; 0 far below the range of doubles, and for NaN. */
  public static double exp(double x) {
    if (Math.abs(x) < REACH) {
      return Double.longBitsToDouble(ONE + (long) (x * BITS_PER_UNIT));
    }
    return x > 0 ? Double.POSITIVE_INFINITY : 0;
  }

  /** Returns the logarithm of a positive x, less 0 to 0.06. */
  public static double log(double x) {
    return (Double.doubleToRawLongBits(x) - ONE) * UNITS_PER_BIT;
  }
}
