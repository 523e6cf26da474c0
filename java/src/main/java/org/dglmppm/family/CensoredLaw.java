package org.dglmppm.family;

import java.util.SplittableRandom;

/** The law of a response that is only known to lie in an interval, whatever stands in for it. */
public record CensoredLaw(ObservationLaw law, double lower, double upper)
    implements ObservationLaw {
  @Override
  public double logKernel(double y, double size, double eta) {
    return law.logProbability(lower, upper, size, eta);
  }

  @Override
  public double draw(double size, double eta, SplittableRandom random) {
    return law.draw(size, eta, random);
  }
}
