package org.dglmppm.numeric;

import org.apache.commons.math3.special.Gamma;

/** The special functions of the inner loop, where the library's versions cost too much. */
public final class Special {
  private static final double STIRLING_FROM = 10;
  private static final double LONGEST_PRODUCT = 8;
  private static final double PRODUCT_RANGE = 1e20;

  private Special() {}

  /** Returns log(1 + x) for x >= 0. On Java 17 {@code Math.log1p} is a slow native call. */
  public static double log1p(double x) {
    if (x > 0.1) {
      return Math.log(1 + x);
    }
    double z = x / (2 + x);
    double s = z * z;
    return z * (2 + s * (2.0 / 3 + s * (2.0 / 5 + s * (2.0 / 7 + s * (2.0 / 9 + s * (2.0 / 11))))));
  }

  /** Returns log(1 + e^x). */
  public static double softplus(double x) {
    return Math.max(x, 0) + log1p(Math.exp(-Math.abs(x)));
  }

  /** Returns 1 / (1 + e^-x). */
  public static double logistic(double x) {
    return 1 / (1 + Math.exp(-x));
  }

  /** Returns log(e^a + e^b). */
  public static double logAdd(double a, double b) {
    double high = Math.max(a, b);
    double gap = Math.min(a, b) - high;
    return gap > -40 ? high + log1p(Math.exp(gap)) : high;
  }

  /** Returns log(Gamma(a + y) / Gamma(a)), accurate however large a is. */
  public static double logRising(double a, double y) {
    return logRising(a, y, 1);
  }

  /** Returns log(scale^y Gamma(a + y) / Gamma(a)) for 0 < scale <= 1, saving a logarithm. */
  public static double logRising(double a, double y, double scale) {
    if (y == 0) {
      return 0;
    }
    if (y <= LONGEST_PRODUCT && y == (int) y && a < PRODUCT_RANGE && scale > 1 / PRODUCT_RANGE) {
      double term = a * scale;
      double product = term;
      for (int i = (int) y; i > 1; i--) {
        term += scale;
        product *= term;
      }
      return Math.log(product);
    }
    return a < STIRLING_FROM ? shiftedStirling(a, y, scale) : stirling(a, y, scale);
  }

  private static double shiftedStirling(double a, double y, double scale) {
    double product = 1;
    double shifted = a;
    while (shifted < STIRLING_FROM) {
      product *= shifted / (shifted + y);
      shifted++;
    }
    double rest = stirling(shifted, y, scale);
    return product > 0
        ? Math.log(product) + rest
        : Gamma.logGamma(a + y) - Gamma.logGamma(a) + y * Math.log(scale);
  }

  private static double stirling(double a, double y, double scale) {
    double inverse = 1 / a;
    return (a - 0.5) * log1p(y * inverse)
        + y * (Math.log((a + y) * scale) - 1)
        + stirlingTail(1 / (a + y))
        - stirlingTail(inverse);
  }

  private static double stirlingTail(double inverse) {
    double s = inverse * inverse;
    return inverse
        * (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s * (1.0 / 1680 - s * (1.0 / 1188)))));
  }
}
