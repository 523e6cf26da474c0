package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;

/**
 * A family with a conjugate law for the linear predictor, which the discount model needs.
 *
 * <p>Every family is written in natural parameters (alpha, beta): an observation adds its gains to
 * them and a discount multiplies both. {@code k} is the variance, trials, size or shape. The linear
 * predictor is always net of {@link #linkShift}.
 */
public interface ConjugateFamily extends Family {
  /** Returns the family of that name. */
  static ConjugateFamily named(String name) {
    return switch (name) {
      case "gaussian" -> new GaussianFamily();
      case "poisson" -> new PoissonFamily();
      case "binomial" -> new BinomialFamily();
      case "negbin" -> new NegbinFamily();
      case "gamma" -> new GammaFamily();
      default ->
          throw new IllegalArgumentException(
              "family must be gaussian, poisson, binomial, negbin or gamma (or, for the additive model, tweedie or beta), not "
                  + name);
    };
  }

  /** Returns what the conjugate law subtracts from the model's linear predictor. */
  default double linkShift(double k) {
    return 0;
  }

  /** Returns k for a row that stands for this many observations. */
  default double weighted(double k, double weight) {
    return isNormal() ? k / weight : k * weight;
  }

  /** Finds the conjugate law whose predictor has first-order mean f and variance q. */
  void match(double f, double q, Conjugate out);

  /** Returns the mean f that {@link #match} maps to this law. */
  default double predictor(double alpha, double beta) {
    return Fast.log(alpha / beta);
  }

  /** Returns the variance q that {@link #match} maps to this law. */
  double variance(double alpha, double beta);

  /** Returns the change in f when the law gains (a, b). */
  default double shift(double alpha, double beta, double a, double b) {
    return Fast.log((alpha + a) / alpha * (beta / (beta + b)));
  }

  double alphaGain(double y, double k);

  double betaGain(double y, double k);

  /** Returns the part of the log predictive density that depends on the state. */
  double logKernel(double y, double k, double alpha, double beta);

  /** Returns the rest of the log predictive density. */
  double logBase(double y, double k);

  /** Returns the predictive mean, or the mean at the law's centre where it has none. */
  double mean(double k, double alpha, double beta);

  /** Draws from the predictive distribution. */
  double sample(double k, double alpha, double beta, SplittableRandom random);

  /** Returns P(predictor <= eta) under the conjugate law. */
  double predictorCdf(double eta, double alpha, double beta);

  /** Returns the log-likelihood at eta, up to a constant, of an observation with gains (a, b). */
  double logLikelihood(double eta, double a, double b);

  /** Returns the first derivative of {@link #logLikelihood}. */
  double score(double eta, double a, double b);

  /** Returns minus its second derivative. */
  double information(double eta, double a, double b);
}
