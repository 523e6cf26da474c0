package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/** Gamma with log link and shape k: one over the mean is Gamma(alpha, beta). */
final class GammaFamily implements ConjugateFamily {
  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public boolean canBeCensored() {
    return true;
  }

  @Override
  public boolean supports(double y, double k) {
    return y > 0;
  }

  @Override
  public void match(double f, double q, Conjugate out) {
    out.alpha = 1 / q;
    out.beta = Family.boundedExp(f) * out.alpha;
  }

  @Override
  public double predictor(double alpha, double beta) {
    return Fast.log(beta / alpha);
  }

  @Override
  public double variance(double alpha, double beta) {
    return 1 / alpha;
  }

  @Override
  public double shift(double alpha, double beta, double a, double b) {
    return -ConjugateFamily.super.shift(alpha, beta, a, b);
  }

  @Override
  public double alphaGain(double y, double k) {
    return k;
  }

  @Override
  public double betaGain(double y, double k) {
    return k * y;
  }

  @Override
  public double logKernel(double y, double k, double alpha, double beta) {
    return Special.logRising(alpha, k, k * y / (beta + k * y)) - alpha * Fast.log1p(k * y / beta);
  }

  @Override
  public double logBase(double y, double k) {
    return -Special.logRising(1, k) + Fast.log(k / y);
  }

  @Override
  public double mean(double k, double alpha, double beta) {
    return beta / Laws.meanDivisor(alpha);
  }

  @Override
  public double sample(double k, double alpha, double beta, SplittableRandom random) {
    return Family.boundedExp(Fast.log(beta / k) + Variates.logitBeta(k, alpha, random));
  }

  @Override
  public double predictorCdf(double eta, double alpha, double beta) {
    return 1 - Laws.logGammaCdf(-eta, alpha, beta);
  }

  @Override
  public double logLikelihood(double eta, double a, double b) {
    return -a * eta - b * Fast.exp(-eta);
  }

  @Override
  public double score(double eta, double a, double b) {
    return b * Family.boundedExp(-eta) - a;
  }

  @Override
  public double information(double eta, double a, double b) {
    return b * Family.boundedExp(-eta);
  }

  @Override
  public ObservationLaw law(double dispersion, double leastVariance) {
    return new GammaLaw(Math.min(dispersion, 1 / leastVariance));
  }
}
