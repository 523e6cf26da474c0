package org.dglmppm.numeric;

import org.apache.commons.math3.special.Gamma;

/** The special functions of the inner loop, where the library's versions cost too much. */
public final class Special {
  private static final double STIRLING_FROM = 10;
  private static final double SHORT_PRODUCT = 6;
  private static final double LONGEST_PRODUCT = 20;
  private static final double PRODUCT_RANGE = 1e12;

  private Special() {}

  /** Returns log(1 + e^x). */
  public static double softplus(double x) {
    return Math.max(x, 0) + Fast.log1p(Fast.exp(-Math.abs(x)));
  }

  /** Returns 1 / (1 + e^-x). */
  public static double logistic(double x) {
    return 1 / (1 + Fast.exp(-x));
  }

  /** Returns log(p / (1 - p)). */
  public static double logit(double p) {
    return Fast.log(p / (1 - p));
  }

  /** Returns log(e^a + e^b). */
  public static double logAdd(double a, double b) {
    double high = Math.max(a, b);
    double gap = Math.min(a, b) - high;
    return gap > -40 ? high + Fast.log1p(Fast.exp(gap)) : high;
  }

  /** Returns log Gamma(a) for a positive a. */
  public static double logGamma(double a) {
    return logRising(1, a) - Fast.log(a);
  }

  /** Returns log(Gamma(a + y) / Gamma(a)), accurate however large a is. */
  public static double logRising(double a, double y) {
    return logRising(a, y, 1);
  }

  /** Returns log(scale^y Gamma(a + y) / Gamma(a)) for a positive scale, saving a logarithm. */
  public static double logRising(double a, double y, double scale) {
    if (y == 0) {
      return 0;
    }
    double longest = a < STIRLING_FROM ? LONGEST_PRODUCT : SHORT_PRODUCT;
    if (y <= longest && y == (int) y && a < PRODUCT_RANGE && scale > 1 / PRODUCT_RANGE) {
      double term = a * scale;
      double product = term;
      for (int i = (int) y; i > 1; i--) {
        term += scale;
        product *= term;
      }
      return Fast.log(product);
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
        ? Fast.log(product) + rest
        : Gamma.logGamma(a + y) - Gamma.logGamma(a) + y * Fast.log(scale);
  }

  private static double stirling(double a, double y, double scale) {
    double inverse = 1 / a;
    return (a - 0.5) * Fast.log1p(y * inverse)
        + y * (Fast.log((a + y) * scale) - 1)
        + stirlingTail(1 / (a + y))
        - stirlingTail(inverse);
  }

  private static double stirlingTail(double inverse) {
    double s = inverse * inverse;
    return inverse
        * (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s * (1.0 / 1680 - s * (1.0 / 1188)))));
  }

  /** Returns the slope of {@link #logistic}. */
  public static double logisticDensity(double x) {
    double odds = Fast.exp(-Math.abs(x));
    return odds / ((1 + odds) * (1 + odds));
  }
}
