package org.dglmppm.model;

/**
 * The prior of the coefficients at the first step, in the order of the design's columns.
 *
 * @param covariance row-major
 * @param center covariate values at which the prior of the level applies; zeros for the origin
 * @param level the intercept's column, or -1
 * @param slope the column that is added to the level at each step, or -1
 */
public record InitialState(
    double[] mean, double[] covariance, double[] center, int level, int slope) {
  public int dimension() {
    return mean.length;
  }
}
