package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;

/** Normal measurements. */
record NormalLaw(double variance) implements ObservationLaw {
  @Override
  public double logKernel(double y, double size, double eta) {
    return -0.5 * (y - eta) * (y - eta) * size / variance;
  }

  @Override
  public double logBase(double y, double size) {
    return -0.5 * Fast.log(2 * Math.PI * variance / size);
  }

  @Override
  public double draw(double size, double eta, SplittableRandom random) {
    return eta + Math.sqrt(variance / size) * random.nextGaussian();
  }
}
