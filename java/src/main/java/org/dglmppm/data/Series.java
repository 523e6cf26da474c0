package org.dglmppm.data;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;

/**
 * The rows of a series. A NaN in {@code y} is a missing response.
 *
 * @param x the design, row by row; empty for a level alone
 * @param offset empty for none
 * @param trials empty unless the family has them
 * @param weights the observations that each row stands for, or empty for one. A measurement is
 *     their mean. A count is their total, and its offset or trials allow for that.
 */
public record Series(
    double[] y,
    double[] x,
    double[] offset,
    double[] trials,
    double[] weights,
    Steps steps,
    Censoring censoring) {
  /** Takes rows that are not censored. */
  public Series(
      double[] y, double[] x, double[] offset, double[] trials, double[] weights, Steps steps) {
    this(y, x, offset, trials, weights, steps, Censoring.NONE);
  }

  /** Takes rows that are each a step and one observation. */
  public Series(double[] y, double[] x, double[] offset, double[] trials) {
    this(y, x, offset, trials, new double[0], new Steps(y.length));
  }

  /** Returns the number of rows. */
  public int length() {
    return y.length;
  }

  /** Returns the rows of the first steps. */
  public Series head(int count) {
    return between(0, count);
  }

  /** Returns those of steps {@code from} to {@code to - 1}. */
  public Series between(int from, int to) {
    UnaryOperator<double[]> cut =
        part ->
            Arrays.copyOfRange(
                part,
                part.length / y.length * steps.first(from),
                part.length / y.length * steps.first(to));
    return new Series(
        cut.apply(y),
        cut.apply(x),
        cut.apply(offset),
        cut.apply(trials),
        cut.apply(weights),
        steps.between(from, to),
        new Censoring(cut.apply(censoring.lower()), cut.apply(censoring.upper())));
  }

  /** Returns the same rows with the responses of some steps missing. */
  public Series without(IntPredicate isDropped) {
    double[] kept = new double[y.length];
    Arrays.setAll(kept, t -> isDropped.test(steps.of(t)) ? Double.NaN : y[t]);
    return new Series(kept, x, offset, trials, weights, steps, censoring);
  }

  /** Returns the same rows with responses that the caller may overwrite. */
  public Series withOwnResponses() {
    return new Series(y.clone(), x, offset, trials, weights, steps, censoring);
  }

  /** Returns the same rows with an offset in each, which the caller may overwrite. */
  public Series withOwnOffset() {
    return new Series(y, x, Arrays.copyOf(offset, y.length), trials, weights, steps, censoring);
  }

  public boolean isLevelOnly() {
    return x.length == 0 && offset.length == 0;
  }

  /** Whether each row is a step and one observation. */
  public boolean isPlain() {
    return steps.isPlain() && weights.length == 0;
  }

  public double offsetAt(int t) {
    return offset.length == 0 ? 0 : offset[t];
  }

  public double weightAt(int t) {
    return weights.length == 0 ? 1 : weights[t];
  }

  public double observationsPerStep() {
    return (weights.length == 0 ? y.length : Arrays.stream(weights).sum()) / steps.count();
  }

  /** Returns column j of row t in a design of p columns. */
  public double covariate(int t, int j, int p) {
    return x.length == 0 ? 1 : x[t * p + j];
  }
}
