package org.dglmppm.family;

import java.util.SplittableRandom;
import org.apache.commons.math3.special.Gamma;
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

  /** It works in the nearer tail, and where that underflows takes the density at the limit. */
  @Override
  public double logProbability(double lower, double upper, double size, double eta) {
    double k = shape * size;
    double rate = k * Family.boundedExp(-eta);
    boolean above = lower * rate > k;
    double mass =
        above
            ? upperTail(k, lower * rate) - upperTail(k, upper * rate)
            : lowerTail(k, upper * rate) - lowerTail(k, lower * rate);
    if (mass > 1e-290) {
      return Fast.log(mass);
    }
    double limit = above ? lower : upper;
    double reach = Math.min(upper - lower, limit / Math.abs(k - limit * rate));
    return logKernel(limit, size, eta) + logBase(limit, size) + Fast.log(reach);
  }

  private static double lowerTail(double k, double x) {
    return x <= 0 ? 0 : x > k ? 1 - upperTail(k, x) : Gamma.regularizedGammaP(k, x);
  }

  private static double upperTail(double k, double x) {
    return x > 1e3 * (k + 1) ? 0 : Gamma.regularizedGammaQ(k, x);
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
