package org.dglmppm.family;

import java.util.SplittableRandom;

/**
 * The law of one response given its linear predictor, at one dispersion. A density and a draw are
 * all that it must supply; the other methods only buy speed.
 *
 * <p>A row's {@code size} is its trials, or else the number of observations that it stands for. The
 * log density is {@link #logKernel} plus {@link #logBase} plus {@link Family#logConstant}.
 */
public interface ObservationLaw {
  /** The step of the numerical derivatives, on the link scale. */
  double DIFFERENCE = 1e-4;

  /** Returns the log density, less any parts that the predictor does not affect. */
  double logKernel(double y, double size, double eta);

  double draw(double size, double eta, SplittableRandom random);

  /** Returns the part of the log density that the dispersion affects, but not the predictor. */
  default double logBase(double y, double size) {
    return 0;
  }

  /** Returns the kernel's slope, or that of an approximation to it. */
  default double score(double y, double size, double eta) {
    return (logKernel(y, size, eta + DIFFERENCE) - logKernel(y, size, eta - DIFFERENCE))
        / (2 * DIFFERENCE);
  }

  /** Returns minus the slope of {@link #score}. */
  default double information(double y, double size, double eta) {
    return (score(y, size, eta - DIFFERENCE) - score(y, size, eta + DIFFERENCE)) / (2 * DIFFERENCE);
  }

  /** Writes the kernel, the score and the information. */
  default void expand(double y, double size, double eta, double[] out) {
    out[0] = logKernel(y, size, eta);
    out[1] = score(y, size, eta);
    out[2] = information(y, size, eta);
  }

  /** Returns the log probability of an interval, if {@link Family#canBeCensored}. */
  default double logProbability(double lower, double upper, double size, double eta) {
    throw new UnsupportedOperationException("this law cannot be censored");
  }

  /** Whether {@link #logBase} costs so much that it is worth keeping for each row. */
  default boolean hasDearBase() {
    return false;
  }

  /** Whether rows with one predictor have, together, the kernel of their mean y and size. */
  default boolean poolsRows() {
    return false;
  }
}
