package org.dglmppm.family;

import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Gamma;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.NormalCdf;
import org.dglmppm.numeric.Special;

/** Facts about the gamma and beta laws that several families share. */
final class Laws {
  /** Above this shape the cube-root normal approximations are good to 1e-3. */
  private static final double LARGE_SHAPE = 7;

  /** A mean with shape - 1 in its denominator is too wild to average below this shape. */
  private static final double SHAPE_WITH_MEAN = 1.1;

  private Laws() {}

  static boolean isCount(double y) {
    return y >= 0 && y == Math.rint(y);
  }

  /** Returns shape - 1, or the shape itself where the mean is missing or nearly so. */
  static double meanDivisor(double shape) {
    return shape > SHAPE_WITH_MEAN ? shape - 1 : shape;
  }

  /** Returns P(log X <= eta) for X ~ Gamma(alpha, beta); Wilson-Hilferty at large shapes. */
  static double logGammaCdf(double eta, double alpha, double beta) {
    if (alpha < LARGE_SHAPE) {
      double logX = eta + Fast.log(beta);
      if (logX < -Family.LINK_LIMIT) {
        return Fast.exp(alpha * logX - Gamma.logGamma(alpha + 1));
      }
      return logX > 5 ? 1 : Gamma.regularizedGammaP(alpha, Fast.exp(logX));
    }
    double spread = 1 / (9 * alpha);
    double root = Family.boundedExp((eta - Fast.log(alpha / beta)) / 3);
    return NormalCdf.at((root - 1 + spread) / Math.sqrt(spread));
  }

  /** Returns P(logit X <= eta) for X ~ Beta(alpha, beta); Paulson's form at large shapes. */
  static double logitBetaCdf(double eta, double alpha, double beta) {
    if (Math.min(alpha, beta) < LARGE_SHAPE) {
      if (beta > 1e6) {
        return logGammaCdf(eta, alpha, beta);
      }
      if (alpha > 1e6) {
        return 1 - logGammaCdf(-eta, beta, alpha);
      }
      // Work in the nearer tail, where the probability does not round to 1.
      return eta < 0
          ? Beta.regularizedBeta(Special.logistic(eta), alpha, beta)
          : 1 - Beta.regularizedBeta(Special.logistic(-eta), beta, alpha);
    }
    double a = 1 / (9 * alpha);
    double b = 1 / (9 * beta);
    double root = Family.boundedExp((eta - Fast.log(alpha / beta)) / 3);
    return NormalCdf.at(((1 - b) * root - (1 - a)) / Math.sqrt(b * root * root + a));
  }
}
