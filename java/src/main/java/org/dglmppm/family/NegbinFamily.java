package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/** Negative binomial with log link and size k: the predictive is beta-negative-binomial. */
final class NegbinFamily extends BetaConjugateFamily {
  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public double linkShift(double k) {
    return Fast.log(k);
  }

  @Override
  public boolean supports(double y, double k) {
    return Laws.isCount(y);
  }

  @Override
  public double betaGain(double y, double k) {
    return k;
  }

  @Override
  public double logBase(double y, double k) {
    return Special.logRising(k, y) - Special.logRising(1, y);
  }

  @Override
  public double mean(double k, double alpha, double beta) {
    return k * (alpha / Laws.meanDivisor(beta));
  }

  @Override
  public double sample(double k, double alpha, double beta, SplittableRandom random) {
    double logRate = Variates.logitBeta(alpha, beta, random) + Variates.logGamma(k, random);
    return Variates.poisson(Family.boundedExp(logRate), random);
  }

  @Override
  public ObservationLaw law(double dispersion, double leastVariance) {
    return new NegativeBinomialLaw(dispersion, true);
  }

  @Override
  public double logConstant(double y, double trials) {
    return -Special.logRising(1, y);
  }
}
