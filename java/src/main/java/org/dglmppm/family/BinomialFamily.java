package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/** Binomial with logit link and k trials: the predictive is beta-binomial. */
final class BinomialFamily extends BetaConjugateFamily implements Poolable {
  @Override
  public double logPooledKernel(double a, double b, double alpha, double beta) {
    return logKernel(a, a + b, alpha, beta);
  }

  @Override
  public boolean hasTrials() {
    return true;
  }

  @Override
  public boolean supports(double y, double k) {
    return Laws.isCount(y) && y <= k;
  }

  @Override
  public double betaGain(double y, double k) {
    return k - y;
  }

  @Override
  public double logBase(double y, double k) {
    return Special.logRising(k - y + 1, y) - Special.logRising(1, y);
  }

  @Override
  public double mean(double k, double alpha, double beta) {
    return k * (alpha / (alpha + beta));
  }

  @Override
  public double sample(double k, double alpha, double beta, SplittableRandom random) {
    return Variates.binomial(k, Special.logistic(Variates.logitBeta(alpha, beta, random)), random);
  }

  @Override
  public double inverseLink(double predictor) {
    return Special.logistic(predictor);
  }

  @Override
  public ObservationLaw law(double dispersion, double leastVariance) {
    return dispersion > 0 ? new BetaBinomialLaw(this, dispersion) : new BinomialLaw();
  }

  @Override
  public double logConstant(double y, double trials) {
    return logBase(y, trials);
  }
}
