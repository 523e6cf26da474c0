package org.dglmppm.support;

import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Gamma;
import org.dglmppm.discount.filter.Evolution;
import org.dglmppm.discount.model.DiscountModel;

/** The model's equations as printed, on dense matrices, sharing no code with the engine. */
public final class Textbook {
  public final RealVector[] means;
  public final RealMatrix[] covariances;
  public double logLikelihood;
  private final RealVector[] priorMeans;
  private final RealMatrix[] priorCovariances;
  private final RealMatrix[] transitions;
  private final Case model;
  private final int p;

  public Textbook(Case model, boolean[] breaks, double[] values) {
    this.model = model;
    p = model.m0.length;
    int n = model.y.length;
    means = new RealVector[n];
    covariances = new RealMatrix[n];
    priorMeans = new RealVector[n];
    priorCovariances = new RealMatrix[n];
    transitions = new RealMatrix[n];
    for (int t = 0; t < n; t++) {
      evolve(t, breaks[t], values[DiscountModel.DISCOUNT], values[DiscountModel.DRIFT]);
      update(t, model.trials.length > 0 ? model.trials[t] : values[DiscountModel.DISPERSION]);
    }
  }

  private RealMatrix matrix(double[] entries) {
    RealMatrix matrix = MatrixUtils.createRealMatrix(p, p);
    IntStream.range(0, p * p).forEach(i -> matrix.setEntry(i / p, i % p, entries[i]));
    return matrix;
  }

  private void evolve(int t, boolean isBreak, double discount, double drift) {
    if (t == 0 || (isBreak && model.evolution instanceof Evolution.Restart)) {
      priorMeans[t] = new ArrayRealVector(model.m0);
      priorCovariances[t] = matrix(model.c0);
      transitions[t] = matrix(new double[p * p]);
      return;
    }
    RealMatrix g = MatrixUtils.createRealIdentityMatrix(p);
    if (model.slope >= 0) {
      g.setEntry(model.level, model.slope, 1);
    }
    RealMatrix r = g.multiply(covariances[t - 1]).multiply(g.transpose());
    RealMatrix changing = r;
    for (int j = 0; j < p; j++) {
      if (model.fixed[j]) {
        RealVector column = changing.getColumnVector(j);
        changing =
            changing.subtract(column.outerProduct(column).scalarMultiply(1 / column.getEntry(j)));
      }
    }
    double kept =
        isBreak && model.evolution instanceof Evolution.Discount ? drift * discount : drift;
    r = r.add(changing.scalarMultiply(1 / kept - 1));
    if (isBreak && model.evolution instanceof Evolution.Linear linear) {
      RealMatrix jump = matrix(linear.g());
      r = jump.multiply(r).multiply(jump.transpose()).add(matrix(linear.w()));
      g = jump.multiply(g);
    }
    transitions[t] = g;
    priorMeans[t] = g.operate(means[t - 1]);
    priorCovariances[t] = r;
  }

  private void update(int t, double k) {
    means[t] = priorMeans[t];
    covariances[t] = priorCovariances[t];
    if (Double.isNaN(model.y[t])) {
      return;
    }
    RealVector row =
        model.x.length == 0 ? new ArrayRealVector(1, 1.0) : new ArrayRealVector(model.x, t * p, p);
    RealVector gain = covariances[t].operate(row);
    double f = row.dotProduct(means[t]) + (model.offset.length == 0 ? 0 : model.offset[t]);
    double q = row.dotProduct(gain);
    double[] step = table(model.family, f, q, model.y[t], k);
    logLikelihood += step[0];
    means[t] = means[t].add(gain.mapMultiply((step[1] - f) / q));
    covariances[t] =
        covariances[t].subtract(gain.outerProduct(gain).scalarMultiply((1 - step[2] / q) / q));
  }

  /** Returns the log predictive density and the posterior mean and variance of the predictor. */
  private static double[] table(String family, double f, double q, double y, double k) {
    double centred = family.equals("negbin") ? f - Math.log(k) : f;
    double a = (1 + Math.exp(centred)) / q;
    double b = (1 + Math.exp(-centred)) / q;
    double rate = Math.exp(-f) / q;
    double scale = Math.exp(f) / q;
    return switch (family) {
      case "gaussian" ->
          new double[] {
            new NormalDistribution(null, f, Math.sqrt(q + k)).logDensity(y),
            (q * y + k * f) / (q + k),
            q * k / (q + k)
          };
      case "poisson" ->
          new double[] {
            logChoose(1 / q + y - 1, y) + Math.log(rate) / q - (1 / q + y) * Math.log1p(rate),
            Math.log((1 / q + y) / (rate + 1)),
            1 / (1 / q + y)
          };
      case "binomial" ->
          new double[] {
            logChoose(k, y) + Beta.logBeta(a + y, b + k - y) - Beta.logBeta(a, b),
            Math.log((a + y) / (b + k - y)),
            1 / (a + y) + 1 / (b + k - y)
          };
      case "negbin" ->
          new double[] {
            logChoose(k + y - 1, y) + Beta.logBeta(a + y, b + k) - Beta.logBeta(a, b),
            Math.log(k * (a + y) / (b + k)),
            1 / (a + y) + 1 / (b + k)
          };
      default ->
          new double[] {
            k * Math.log(k * y)
                - Math.log(y)
                + Math.log(scale) / q
                - (1 / q + k) * Math.log(scale + k * y)
                - Beta.logBeta(1 / q, k),
            Math.log((scale + k * y) / (1 / q + k)),
            1 / (1 / q + k)
          };
    };
  }

  private static double logChoose(double n, double k) {
    return Gamma.logGamma(n + 1) - Gamma.logGamma(k + 1) - Gamma.logGamma(n - k + 1);
  }

  /** Replaces the filtered moments by smoothed ones. */
  public Textbook smooth() {
    for (int t = means.length - 2; t >= 0; t--) {
      RealMatrix gain =
          covariances[t]
              .multiply(transitions[t + 1].transpose())
              .multiply(MatrixUtils.inverse(priorCovariances[t + 1]));
      means[t] = means[t].add(gain.operate(means[t + 1].subtract(priorMeans[t + 1])));
      covariances[t] =
          covariances[t].add(
              gain.multiply(covariances[t + 1].subtract(priorCovariances[t + 1]))
                  .multiply(gain.transpose()));
    }
    return this;
  }
}
