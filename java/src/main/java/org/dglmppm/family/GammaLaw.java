package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/**
 * Gamma measurements with a log link.
 *
 * @param logNormalizer that of a row of size 1
 */
record GammaLaw(double shape, double logNormalizer) implements ObservationLaw {
  GammaLaw(double shape) {
    this(shape, logNormalizerOf(shape));
  }

  private static double logNormalizerOf(double k) {
    return (k + 1) * Fast.log(k) - Special.logRising(1, k);
  }

  @Override
  public double logKernel(double y, double size, double eta) {
    return -shape * size * (eta + y * Fast.exp(-eta));
  }

  @Override
  public double logBase(double y, double size) {
    double k = shape * size;
    return (size == 1 ? logNormalizer : logNormalizerOf(k)) + (k - 1) * Fast.log(y);
  }

  @Override
  public double draw(double size, double eta, SplittableRandom random) {
    double k = shape * size;
    return Family.boundedExp(eta + (Variates.logGamma(k, random) - Fast.log(k)));
  }

  @Override
  public double score(double y, double size, double eta) {
    return shape * size * (y * Family.boundedExp(-eta) - 1);
  }

  @Override
  public double information(double y, double size, double eta) {
    return shape * size * y * Family.boundedExp(-eta);
  }

  @Override
  public boolean poolsRows() {
    return true;
  }
}
