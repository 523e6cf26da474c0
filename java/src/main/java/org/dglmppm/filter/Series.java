package org.dglmppm.filter;

import java.util.Arrays;

/**
 * The rows of a series. A NaN in {@code y} is a missing response.
 *
 * @param x the design, row by row; empty for a level alone
 * @param offset empty for none
 * @param trials empty unless the family has them
 */
public record Series(double[] y, double[] x, double[] offset, double[] trials) {
  public int length() {
    return y.length;
  }

  /** Returns the first rows. */
  public Series head(int rows) {
    return new Series(head(y, rows), head(x, rows), head(offset, rows), head(trials, rows));
  }

  private double[] head(double[] part, int rows) {
    return Arrays.copyOf(part, part.length / y.length * rows);
  }

  public boolean isLevelOnly() {
    return x.length == 0 && offset.length == 0;
  }

  public double offsetAt(int t) {
    return offset.length == 0 ? 0 : offset[t];
  }

  /** Returns column j of row t in a design of p columns. */
  public double covariate(int t, int j, int p) {
    return x.length == 0 ? 1 : x[t * p + j];
  }
}
