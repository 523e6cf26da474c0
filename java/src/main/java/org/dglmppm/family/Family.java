package org.dglmppm.family;

import org.dglmppm.numeric.Fast;

/**
 * A response distribution and its link. {@code k} is the variance, trials, size or shape. Unless a
 * family says otherwise, its link is the log.
 */
public interface Family {
  /** Log-scale predictors are held within this bound, so that nothing overflows. */
  double LINK_LIMIT = 200;

  /** Returns e^x with x held within {@link #LINK_LIMIT}. */
  static double boundedExp(double x) {
    return Fast.exp(x > LINK_LIMIT ? LINK_LIMIT : x < -LINK_LIMIT ? -LINK_LIMIT : x);
  }

  /** Whether k is a parameter of the model. */
  default boolean hasDispersion() {
    return false;
  }

  /** Whether k is data: the trials of each row. */
  default boolean hasTrials() {
    return false;
  }

  /** Whether responses are normal about the predictor, so that a Kalman filter is exact. */
  default boolean isNormal() {
    return false;
  }

  /** Whether responses are counts. */
  default boolean isCount() {
    return !supports(0.5, 1);
  }

  /** Whether a finite y is in the support. */
  boolean supports(double y, double k);

  /** Returns the mean response at the model's predictor; for the binomial, per trial. */
  default double inverseLink(double predictor) {
    return boundedExp(predictor);
  }

  /** Whether the mean is a share, with a logit link. */
  default boolean isBounded() {
    return hasTrials();
  }

  /** Whether its laws give the probability of an interval, which a censored response needs. */
  default boolean canBeCensored() {
    return isNormal();
  }

  /** Returns the dispersion as a fit's draws show it. */
  default double shownDispersion(double dispersion, double power) {
    return dispersion;
  }

  /** Returns a response on the link scale, half a count inside any limit that it is at. */
  default double saturated(double y, double trials) {
    double odds = isCount() ? Math.max(0.5, y) : y;
    return Fast.log(hasTrials() ? odds / Math.max(0.5, trials - y) : odds);
  }

  /** Returns the slope of the link at a response that is no count. */
  default double linkSlope(double y) {
    return 1 / y;
  }

  /** Returns the part of a response's log density that no parameter affects. */
  default double logConstant(double y, double trials) {
    return 0;
  }

  /**
   * Returns the law of a response given its predictor.
   *
   * @param dispersion k or, if the family has none, the variance of extra noise on the link scale
   * @param leastVariance a floor that keeps ties from collapsing a variance on the link scale
   */
  ObservationLaw law(double dispersion, double leastVariance);

  /** Does likewise for a family whose variance goes as a power of its mean. */
  default ObservationLaw law(double dispersion, double power, double leastVariance) {
    return law(dispersion, leastVariance);
  }
}
