package org.dglmppm.additive.mcmc;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.dglmppm.numeric.Rough;

/**
 * The density of the log of a Normal residual's square over the noise's variance, where the row may
 * be an outlier. It is tabulated up to a factor, for proposals. Immutable.
 */
final class LogSquareLaw {
  /** The mean of the log of a squared standard normal. */
  static final double MEAN = -1.27;

  private final double[] regular;
  private final double[] outlying;

  /** Covers {@code reach} bins on each side of 0, with {@code bins} of them to the unit. */
  LogSquareLaw(int bins, int reach) {
    regular = tabulate(bins, reach, half -> Math.exp(-half));
    outlying = tabulate(bins, reach, NormalOutliers::density);
  }

  private static double[] tabulate(int bins, int reach, DoubleUnaryOperator density) {
    return IntStream.rangeClosed(-reach, reach)
        .mapToDouble(bin -> 0.5 * Math.exp((double) bin / bins))
        .map(half -> Math.sqrt(half) * density.applyAsDouble(half))
        .toArray();
  }

  /** Counting from the least variance keeps every draw free of the response's unit. */
  static double logOver(double square, double floor) {
    return Rough.log(square / floor + 0.3) + 0.04;
  }

  int size() {
    return regular.length;
  }

  /** Writes the density in every bin, from the lowest, where this share of rows are outliers. */
  void mix(double share, double[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] = (1 - share) * regular[i] + share * outlying[i];
    }
  }
}
