package org.dglmppm.additive.kalman;

import org.dglmppm.additive.model.Layout;
import org.dglmppm.numeric.Fast;

/**
 * The Kalman filter of a {@link Frame}, and the backward pass of de Jong (1989). That pass carries
 * a message: the gradient, and then minus the Hessian, of the later rows' log-likelihood in the
 * state's mean. Both cost the square of the dimension a row. One thread owns an instance.
 */
public abstract sealed class Kalman permits CoreKalman, FullKalman {
  private static final double LOG_TWO_PI = Math.log(2 * Math.PI);

  public final Frame frame;
  final int d;
  final double[] shocks;

  /** Of each row last filtered: one over its innovation's variance, or 0 if it observed nothing. */
  final double[] precision;

  /** Its innovation times that precision. */
  final double[] surprise;

  /** How the state moves with its innovation. */
  final double[] gain;

  private final double perUnit;
  private final double logRowFactor;

  Kalman(Frame frame, Workspace workspace) {
    this.frame = frame;
    d = frame.d;
    shocks = new double[Math.max(d, Layout.SLOPE + 1)];
    perUnit = 1 / (frame.model.scales.noise() * frame.model.scales.noise());
    logRowFactor = LOG_TWO_PI - Math.log(perUnit);
    precision = workspace.precision;
    surprise = workspace.surprise;
    gain = workspace.gain;
  }

  /** Returns the fastest filter for a frame. */
  public static Kalman of(Frame frame, Workspace workspace) {
    return frame.d <= frame.model.layout.first()
        ? new CoreKalman(frame, workspace)
        : new FullKalman(frame, workspace);
  }

  /**
   * Filters rows {@code from} to {@code to - 1} and returns their log-likelihood. The moments come
   * in as those after the row before, or as the prior of row 0, and leave as those after the last.
   */
  public abstract double filter(int from, int to, double[] moments);

  /** Does as {@link #filter} does, but may keep nothing for a backward pass, which is faster. */
  public double skim(int from, int to, double[] moments) {
    return filter(from, to, moments);
  }

  /**
   * Carries a message back over rows just filtered, from after the last to before the first.
   *
   * @param scores takes each row's scores, unless it is null
   */
  public abstract void smooth(int from, int to, double[] message, Scores scores);

  /** Filters the whole series and returns its log-likelihood. */
  public final double logLikelihood() {
    return filterWhole(true) + frame.logConstant();
  }

  /** Returns the same, but may keep nothing for a backward pass. */
  public final double skimLogLikelihood() {
    return filterWhole(false) + frame.logConstant();
  }

  double filterWhole(boolean keeps) {
    int n = frame.model.length();
    return keeps ? filter(0, n, frame.start()) : skim(0, n, frame.start());
  }

  /** Returns the factor that keeps a running product of variances near 1. */
  final double perUnit() {
    return perUnit;
  }

  /** Finishes a log-likelihood from minus twice its sum so far and the product not yet in it. */
  final double finish(double deviance, double product, int rows) {
    return -0.5 * (deviance + Fast.log(product) + rows * logRowFactor);
  }

  /** After a vast jump, rounding can take a variance below what the step itself has just added. */
  static double atLeast(double variance, double added) {
    return variance < added ? added : variance;
  }

  /** Whether a running product must be moved into the sum before it overflows. */
  static boolean isExtreme(double product) {
    return product > 1e100 || product < 1e-100;
  }
}
