package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/** Poisson with log link: the mean is Gamma(alpha, beta), the predictive negative binomial. */
final class PoissonFamily implements ConjugateFamily, Poolable {
  @Override
  public boolean supports(double y, double k) {
    return Laws.isCount(y);
  }

  @Override
  public void match(double f, double q, Conjugate out) {
    out.alpha = 1 / q;
    out.beta = Family.boundedExp(-f) * out.alpha;
  }

  @Override
  public double variance(double alpha, double beta) {
    return 1 / alpha;
  }

  @Override
  public double alphaGain(double y, double k) {
    return y;
  }

  @Override
  public double betaGain(double y, double k) {
    return 1;
  }

  @Override
  public double logKernel(double y, double k, double alpha, double beta) {
    return logPooledKernel(y, 1, alpha, beta);
  }

  @Override
  public double logPooledKernel(double a, double b, double alpha, double beta) {
    return Special.logRising(alpha, a, 1 / (beta + b)) - alpha * Fast.log1p(b / beta);
  }

  @Override
  public double logBase(double y, double k) {
    return -Special.logRising(1, y);
  }

  @Override
  public double mean(double k, double alpha, double beta) {
    return alpha / beta;
  }

  @Override
  public double sample(double k, double alpha, double beta, SplittableRandom random) {
    return Variates.poisson(
        Family.boundedExp(Variates.logGamma(alpha, random) - Fast.log(beta)), random);
  }

  @Override
  public double predictorCdf(double eta, double alpha, double beta) {
    return Laws.logGammaCdf(eta, alpha, beta);
  }

  @Override
  public double logLikelihood(double eta, double a, double b) {
    return a * eta - b * Fast.exp(eta);
  }

  @Override
  public double score(double eta, double a, double b) {
    return a - b * Family.boundedExp(eta);
  }

  @Override
  public double information(double eta, double a, double b) {
    return b * Family.boundedExp(eta);
  }

  @Override
  public ObservationLaw law(double dispersion, double leastVariance) {
    return dispersion > 0 ? new NegativeBinomialLaw(1 / dispersion, false) : new PoissonLaw();
  }

  @Override
  public double logConstant(double y, double trials) {
    return logBase(y, trials);
  }
}
