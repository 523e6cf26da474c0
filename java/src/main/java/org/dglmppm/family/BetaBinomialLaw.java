package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Special;

/** Binomial successes whose logit has extra noise. The derivatives are the quasi-likelihood's. */
record BetaBinomialLaw(BinomialFamily family, double variance) implements ObservationLaw {
  private double inflation(double size, double eta) {
    double spread = variance * Special.logisticDensity(eta);
    return 1 + (size - 1) * spread / (1 + spread);
  }

  @Override
  public double logKernel(double y, double size, double eta) {
    double odds = Family.boundedExp(eta);
    double alpha = (1 + odds) / variance;
    return family.logKernel(y, size, alpha, alpha / odds);
  }

  @Override
  public double draw(double size, double eta, SplittableRandom random) {
    Conjugate beta = new Conjugate();
    family.match(eta, variance, beta);
    return family.sample(size, beta.alpha, beta.beta, random);
  }

  @Override
  public double score(double y, double size, double eta) {
    return (y - size * Special.logistic(eta)) / inflation(size, eta);
  }

  @Override
  public double information(double y, double size, double eta) {
    return size * Special.logisticDensity(eta) / inflation(size, eta);
  }
}
