package org.dglmppm.family;

/** One observation's log-likelihood, up to a constant, as a concave function of its predictor. */
public interface Likelihood {
  /** Larger counts drown differences of the log-likelihood in rounding. */
  double PRECISE_BELOW = 1e11;

  double logValue(double eta);

  /** Returns the first derivative. */
  double score(double eta);

  /** Returns minus the second. */
  double information(double eta);

  /** Whether values at nearby predictors can be told apart. */
  boolean isPrecise();

  /** That of an observation's gains (a, b): mutable, so that the filter allocates nothing. */
  final class OfGains implements Likelihood {
    private final ConjugateFamily family;
    private double a;
    private double b;

    public OfGains(ConjugateFamily family) {
      this.family = family;
    }

    public OfGains with(double alphaGain, double betaGain) {
      a = alphaGain;
      b = betaGain;
      return this;
    }

    @Override
    public double logValue(double eta) {
      return family.logLikelihood(eta, a, b);
    }

    @Override
    public double score(double eta) {
      return family.score(eta, a, b);
    }

    @Override
    public double information(double eta) {
      return family.information(eta, a, b);
    }

    @Override
    public boolean isPrecise() {
      return a + b < PRECISE_BELOW;
    }
  }
}
