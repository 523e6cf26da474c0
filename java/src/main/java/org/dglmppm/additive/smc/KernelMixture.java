package org.dglmppm.additive.smc;

import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Ldl;
import org.dglmppm.numeric.Special;

/**
 * An importance density for the parameters: a normal kernel on each of a sample of posterior draws,
 * pulled towards their mean, with some of the prior mixed in to bound the weights.
 */
final class KernelMixture {

  /** Bounds a weight at 20 times the likelihood, and wastes few filters. */
  private static final double PRIOR_SHARE = 0.05;

  // Together these give a little more than the sample's own covariance.
  private static final double PULL = 0.75;
  private static final double WIDTH = 0.75;

  private final AdditiveModel model;
  private final int size;
  private final double[] lower;
  private final double[] sd;

  /** In the coordinates in which a kernel is standard normal. */
  private final double[][] centres;

  /** Takes at least two points. */
  KernelMixture(AdditiveModel model, List<double[]> points) {
    this.model = model;
    size = model.sampled.length;
    double[][] rows = points.stream().map(this::sampledOf).toArray(double[][]::new);
    double[] mean = new double[size];
    double[] covariance = new double[size * size];
    for (int i = 0; i < size; i++) {
      for (double[] row : rows) {
        mean[i] += row[i] / rows.length;
      }
    }
    double[][] spread = size == 0 ? null : new Covariance(rows).getCovarianceMatrix().getData();
    for (int i = 0; i < size; i++) {
      System.arraycopy(spread[i], 0, covariance, i * size, size);
      covariance[i * size + i] = 1.01 * spread[i][i] + 1e-8;
    }
    lower = new double[size * size];
    sd = new double[size];
    Ldl.decompose(covariance, size, lower, sd);
    for (int i = 0; i < size; i++) {
      sd[i] = WIDTH * Math.sqrt(sd[i]);
    }
    centres = rows;
    for (double[] row : rows) {
      for (int i = 0; i < size; i++) {
        row[i] = mean[i] + PULL * (row[i] - mean[i]);
      }
      whiten(row);
    }
  }

  private double[] sampledOf(double[] coordinates) {
    double[] point = new double[size];
    for (int i = 0; i < size; i++) {
      point[i] = coordinates[model.sampled[i]];
    }
    return point;
  }

  private void whiten(double[] point) {
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < i; j++) {
        point[i] -= lower[i * size + j] * sd[j] * point[j];
      }
      point[i] /= sd[i];
    }
  }

  double[] draw(SplittableRandom random) {
    if (random.nextDouble() < PRIOR_SHARE) {
      return model.drawCoordinates(random);
    }
    double[] centre = centres[random.nextInt(centres.length)];
    double[] coordinates = new double[model.parameters()];
    for (int j = 0; j < size; j++) {
      double shock = sd[j] * (centre[j] + random.nextGaussian());
      for (int i = j; i < size; i++) {
        coordinates[model.sampled[i]] += lower[i * size + j] * shock;
      }
    }
    return coordinates;
  }

  /** Returns the log of the prior density over this one. */
  double logWeight(double[] coordinates) {
    double[] point = sampledOf(coordinates);
    double logPrior = 0;
    double logHeight = -Math.log(centres.length);
    for (int i = 0; i < size; i++) {
      int parameter = model.sampled[i];
      logPrior +=
          model.prior(parameter).logDensity(point[i]) - model.prior(parameter).logNormalizer();
      logHeight -= Math.log(sd[i] * Math.sqrt(2 * Math.PI));
    }
    whiten(point);
    double logKernels = Double.NEGATIVE_INFINITY;
    for (double[] centre : centres) {
      double distance = 0;
      for (int i = 0; i < size; i++) {
        distance += (point[i] - centre[i]) * (point[i] - centre[i]);
      }
      logKernels = Special.logAdd(logKernels, -0.5 * distance);
    }
    return logPrior
        - Special.logAdd(
            Math.log(PRIOR_SHARE) + logPrior, Math.log1p(-PRIOR_SHARE) + logHeight + logKernels);
  }
}
