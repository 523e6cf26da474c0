package org.dglmppm.family;

import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.dglmppm.numeric.Fast;

/**
 * Posterior moments of a normal linear predictor after one observation, by Gauss-Hermite quadrature
 * around the mode. Holds its results, so one thread owns an instance.
 */
public final class ExactMoments {

  /** Above this a posterior is skewed enough to need the longer rule. */
  private static final double WIDE_VARIANCE = 0.5;

  private static final double[][] NARROW_RULE = rule(5);
  private static final double[][] WIDE_RULE = rule(16);
  private static final int MAX_NEWTON_STEPS = 200;
  private static final double LONGEST_STEP = 4;

  private double mean;
  private double variance;
  private double curvature;
  private double logPeak;
  private double relativeMass;

  /** Nodes, and log weights that undo the normal kernel. */
  private static double[][] rule(int size) {
    GaussIntegrator hermite = new GaussIntegratorFactory().hermite(size);
    double[][] rule = new double[2][size];
    for (int i = 0; i < size; i++) {
      double node = hermite.getPoint(i);
      rule[0][i] = Math.sqrt(2) * node;
      rule[1][i] = Fast.log(hermite.getWeight(i)) + node * node;
    }
    return rule;
  }

  /** Combines the prior N(f, q) with a likelihood, searching for the mode from {@code guess}. */
  public void update(double f, double q, Likelihood likelihood, double guess) {
    double precision = 1 / q;
    double mode = mode(f, precision, likelihood, guess);
    double spread = 1 / Math.sqrt(curvature);
    double[][] rule = spread * spread > WIDE_VARIANCE ? WIDE_RULE : NARROW_RULE;
    double peak = likelihood.logValue(mode);
    double mass = 0;
    double first = 0;
    double second = 0;
    for (int i = 0; i < rule[0].length; i++) {
      double step = spread * rule[0][i];
      double logPrior = -precision * step * (mode - f + 0.5 * step);
      double weight = Fast.exp(rule[1][i] + logPrior + (likelihood.logValue(mode + step) - peak));
      mass += weight;
      first += weight * step;
      second += weight * step * step;
    }
    first /= mass;
    double found = second / mass - first * first;
    // Astronomical counts drown the weights in rounding; the mode and curvature are then exact.
    boolean sound = found > 0 && likelihood.isPrecise();
    mean = sound ? mode + first : mode;
    variance = Math.min(q, sound ? found : spread * spread);
    logPeak = peak - 0.5 * precision * (mode - f) * (mode - f);
    relativeMass = (sound ? mass / Math.sqrt(Math.PI) : 1) * spread * Math.sqrt(precision);
  }

  /** Newton's method, kept inside a shrinking bracket: the log density is concave. */
  private double mode(double f, double precision, Likelihood likelihood, double guess) {
    double low = Double.NEGATIVE_INFINITY;
    double high = Double.POSITIVE_INFINITY;
    double eta = guess;
    for (int i = 0; i < MAX_NEWTON_STEPS; i++) {
      double slope = likelihood.score(eta) - (eta - f) * precision;
      curvature = likelihood.information(eta) + precision;
      double step = slope / curvature;
      if (Math.abs(step) < 0.02 && step * slope < 1e-3) {
        return eta + step;
      }
      if (slope > 0) {
        low = eta;
      } else {
        high = eta;
      }
      eta += Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, step));
      if (eta <= low || eta >= high) {
        eta = 0.5 * (low + high);
      }
    }
    return Double.isFinite(eta) ? eta : guess;
  }

  /** Returns the log of the likelihood averaged over the prior. */
  public double logMarginal() {
    return logPeak + Fast.log(relativeMass);
  }

  public double mean() {
    return mean;
  }

  public double variance() {
    return variance;
  }
}
