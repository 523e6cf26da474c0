package org.dglmppm.discount.filter;

/**
 * The state's prior and dynamics, in the order of the design's columns.
 *
 * @param mean prior mean at the first step
 * @param covariance prior covariance, row-major
 * @param center covariate values at which the prior of the level applies; zeros for the origin
 * @param ceiling the variance beyond which discounts stop inflating each coefficient
 * @param fixed the coefficients that neither break nor drift
 * @param level the intercept's column, or -1
 * @param slope the column that is added to the level at each step, or -1
 * @param exactMoments whether to update by quadrature instead of the first-order formulas
 */
public record StateSpec(
    double[] mean,
    double[] covariance,
    double[] center,
    double[] ceiling,
    boolean[] fixed,
    int level,
    int slope,
    Evolution evolution,
    boolean exactMoments) {
  public int dimension() {
    return mean.length;
  }
}
