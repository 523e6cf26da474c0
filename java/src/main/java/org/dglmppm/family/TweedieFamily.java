package org.dglmppm.family;

import org.dglmppm.numeric.Fast;

/**
 * Amounts with exact zeros, whose variance is φ times their mean to a power between 1 and 2.
 *
 * @param reference the mean at which the dispersion is the squared coefficient of variation. At 1
 *     it is φ; near the data it hardly depends on the power, and so mixes better.
 * @param least an amount so small that it can stand for a zero on the log scale
 */
public record TweedieFamily(double reference, double least) implements Family {
  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public boolean supports(double y, double k) {
    return y >= 0;
  }

  @Override
  public double saturated(double y, double trials) {
    return Fast.log(y > 0 ? y : least);
  }

  @Override
  public double shownDispersion(double dispersion, double power) {
    return dispersion * Math.pow(reference, 2 - power);
  }

  @Override
  public ObservationLaw law(double dispersion, double leastVariance) {
    return law(dispersion, 1.5, leastVariance);
  }

  @Override
  public ObservationLaw law(double dispersion, double power, double leastVariance) {
    return new TweedieLaw(shownDispersion(dispersion, power), power);
  }
}
