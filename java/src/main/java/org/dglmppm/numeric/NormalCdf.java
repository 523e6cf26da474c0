package org.dglmppm.numeric;

import org.apache.commons.math3.special.Erf;

/** The standard normal distribution function, interpolated from the library's to 1e-11. */
public final class NormalCdf {

  /** Cubic interpolation at this spacing is far more exact than a band needs. */
  private static final int PER_UNIT = 128;

  private static final int RANGE = 8;
  private static final double[] VALUE = new double[RANGE * PER_UNIT + 1];
  private static final double[] SLOPE = new double[VALUE.length];

  static {
    for (int i = 0; i < VALUE.length; i++) {
      double z = (double) i / PER_UNIT;
      VALUE[i] = 0.5 * Erf.erfc(z / Math.sqrt(2));
      SLOPE[i] = -Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI) / PER_UNIT;
    }
  }

  private NormalCdf() {}

  /** Returns P(Z <= z). */
  public static double at(double z) {
    double position = Math.abs(z) * PER_UNIT;
    double tail = 0;
    if (position < RANGE * PER_UNIT) {
      int i = (int) position;
      double u = position - i;
      double rise = VALUE[i + 1] - VALUE[i];
      double cubic = SLOPE[i] + SLOPE[i + 1] - 2 * rise;
      tail = VALUE[i] + u * (SLOPE[i] + u * (rise - SLOPE[i] - cubic + u * cubic));
    }
    return z < 0 ? tail : 1 - tail;
  }
}
