package org.dglmppm.family;

import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;

/** Counts of successes and failures whose log odds are those of a Beta(alpha, beta). */
abstract class BetaConjugateFamily implements ConjugateFamily {
  @Override
  public final void match(double f, double q, Conjugate out) {
    double odds = Family.boundedExp(f);
    out.alpha = (1 + odds) / q;
    out.beta = out.alpha / odds;
  }

  @Override
  public final double variance(double alpha, double beta) {
    return 1 / alpha + 1 / beta;
  }

  @Override
  public final double alphaGain(double y, double k) {
    return y;
  }

  @Override
  public final double logKernel(double y, double k, double alpha, double beta) {
    double failures = betaGain(y, k);
    if (y + failures == 1 && y * failures == 0) {
      return Fast.log((y == 1 ? alpha : beta) / (alpha + beta));
    }
    return Special.logRising(alpha, y)
        + Special.logRising(beta, failures)
        - Special.logRising(alpha + beta, y + failures);
  }

  @Override
  public final double predictorCdf(double eta, double alpha, double beta) {
    return Laws.logitBetaCdf(eta, alpha, beta);
  }

  @Override
  public final double logLikelihood(double eta, double a, double b) {
    return a * eta - (a + b) * Special.softplus(eta);
  }

  @Override
  public final double score(double eta, double a, double b) {
    return a - (a + b) * Special.logistic(eta);
  }

  @Override
  public final double information(double eta, double a, double b) {
    double odds = Fast.exp(-Math.abs(eta));
    return (a + b) * odds / ((1 + odds) * (1 + odds));
  }
}
