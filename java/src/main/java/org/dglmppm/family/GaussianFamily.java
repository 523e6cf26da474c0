package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.NormalCdf;

/** Normal with variance k: the mean is N(alpha / beta, 1 / beta). */
final class GaussianFamily implements ConjugateFamily {
  private static final double LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public boolean isNormal() {
    return true;
  }

  @Override
  public boolean supports(double y, double k) {
    return true;
  }

  @Override
  public void match(double f, double q, Conjugate out) {
    out.beta = 1 / q;
    out.alpha = f * out.beta;
  }

  @Override
  public double predictor(double alpha, double beta) {
    return alpha / beta;
  }

  @Override
  public double variance(double alpha, double beta) {
    return 1 / beta;
  }

  @Override
  public double shift(double alpha, double beta, double a, double b) {
    return (a - b * (alpha / beta)) / (beta + b);
  }

  @Override
  public double alphaGain(double y, double k) {
    return y / k;
  }

  @Override
  public double betaGain(double y, double k) {
    return 1 / k;
  }

  @Override
  public double logKernel(double y, double k, double alpha, double beta) {
    double q = 1 / beta;
    double error = y - alpha * q;
    return -0.5 * (Fast.log(q + k) + error * error / (q + k));
  }

  @Override
  public double logBase(double y, double k) {
    return -LOG_ROOT_TWO_PI;
  }

  @Override
  public double mean(double k, double alpha, double beta) {
    return alpha / beta;
  }

  @Override
  public double sample(double k, double alpha, double beta, SplittableRandom random) {
    return alpha / beta + Math.sqrt(1 / beta + k) * random.nextGaussian();
  }

  @Override
  public double inverseLink(double predictor) {
    return predictor;
  }

  @Override
  public double predictorCdf(double eta, double alpha, double beta) {
    return NormalCdf.at((eta - alpha / beta) * Math.sqrt(beta));
  }

  @Override
  public double logLikelihood(double eta, double a, double b) {
    return eta * (a - 0.5 * b * eta);
  }

  @Override
  public double score(double eta, double a, double b) {
    return a - b * eta;
  }

  @Override
  public double information(double eta, double a, double b) {
    return b;
  }

  @Override
  public ObservationLaw law(double dispersion, double leastVariance) {
    return new NormalLaw(dispersion);
  }

  @Override
  public double saturated(double y, double trials) {
    return y;
  }

  @Override
  public double linkSlope(double y) {
    return 1;
  }
}
