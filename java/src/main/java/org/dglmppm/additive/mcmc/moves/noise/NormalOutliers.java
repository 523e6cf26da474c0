package org.dglmppm.additive.mcmc.moves.noise;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.numeric.Fast;

/**
 * The density of a Normal outlier with its class summed out. Arguments are half a residual's square
 * in units of the noise's variance, and densities are relative to the noise's at 0.
 */
final class NormalOutliers {
  private static final SizeMixture SIZES = SizeMixture.NORMAL_OUTLIER;
  private static final int WIDEST = SIZES.classes();

  /** Below this, which is nearly every row, the series is good to 1e-10. */
  private static final double SERIES_REACH = 3;

  // Each class's precision, and its weight over its sd.
  private static final double[] PRECISIONS = new double[WIDEST + 1];
  private static final double[] HEIGHTS = new double[WIDEST + 1];

  /** The density's Taylor coefficients at 0. */
  private static final double[] SERIES = new double[8];

  static {
    for (int size = 1; size <= WIDEST; size++) {
      PRECISIONS[size] = 1 / (1 + SIZES.sd(size) * SIZES.sd(size));
      HEIGHTS[size] = SIZES.probability(size) * Math.sqrt(PRECISIONS[size]);
      double term = HEIGHTS[size];
      for (int power = 0; power < SERIES.length; power++) {
        SERIES[power] += term;
        term *= -PRECISIONS[size] / (power + 1);
      }
    }
  }

  private NormalOutliers() {}

  static double density(double halfSquare) {
    if (halfSquare >= SERIES_REACH) {
      return sum(halfSquare) * Fast.exp(-halfSquare * PRECISIONS[WIDEST]);
    }
    double[] c = SERIES;
    double h = halfSquare;
    double square = h * h;
    double high = c[4] + c[5] * h + square * (c[6] + c[7] * h);
    return c[0] + c[1] * h + square * (c[2] + c[3] * h) + square * square * high;
  }

  /** Returns the log of that density over the noise's own. */
  static double logRatio(double halfSquare) {
    return halfSquare < SERIES_REACH
        ? Fast.log(density(halfSquare)) + halfSquare
        : Fast.log(sum(halfSquare)) + halfSquare * (1 - PRECISIONS[WIDEST]);
  }

  /** Returns the slope of {@link #logRatio} at 0. */
  static double firstSlope() {
    return 1 + SERIES[1] / SERIES[0];
  }

  static int drawClass(double halfSquare, SplittableRandom random) {
    double point = random.nextDouble() * sum(halfSquare);
    int size = 0;
    do {
      point -= part(++size, halfSquare);
    } while (size < WIDEST && point >= 0);
    return size;
  }

  private static double sum(double halfSquare) {
    double total = 0;
    for (int size = 1; size <= WIDEST; size++) {
      total += part(size, halfSquare);
    }
    return total;
  }

  /** The widest class's decay is left out, so that some part survives any residual. */
  private static double part(int size, double halfSquare) {
    double exponent = halfSquare * (PRECISIONS[size] - PRECISIONS[WIDEST]);
    return exponent < 600 ? HEIGHTS[size] * Fast.exp(-exponent) : 0;
  }
}
