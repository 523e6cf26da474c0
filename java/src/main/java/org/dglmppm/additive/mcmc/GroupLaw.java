package org.dglmppm.additive.mcmc;

import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Ldl;

/**
 * A proposal for some parameters, fitted to a group of similar draws: each is nearly normal around
 * its regression on those before it. Immutable.
 */
final class GroupLaw {
  /** A group whose members agree must still propose something new. */
  private static final double LEAST_SD = 0.03;

  /** Each coordinate has this chance of a wider draw, or chains would stick in the tails. */
  private static final double WIDE_SHARE = 0.07;

  /** Wide enough to reach a neighbouring group. */
  private static final double WIDE_FACTOR = 2.5;

  /** Draws follow each other closely, so a group of this many shows only half its correlations. */
  private static final double DOUBTFUL_SIZE = 15;

  /** That of every parameter, proposed or not. */
  final double[] mean;

  /** The log of the product of the sds. */
  final double logVolume;

  private final int[] parameters;
  private final double[] slopes;
  private final double[] sd;
  private final double[] inverse;
  private final double height;

  GroupLaw(List<double[]> group, int[] parameters) {
    this.parameters = parameters;
    int k = parameters.length;
    mean = new double[group.get(0).length];
    for (double[] point : group) {
      for (int j = 0; j < mean.length; j++) {
        mean[j] += point[j] / group.size();
      }
    }
    slopes = new double[k * k];
    sd = new double[k];
    Ldl.decompose(covariance(group), k, slopes, sd);
    inverse = new double[k];
    double volume = 1;
    for (int i = 0; i < k; i++) {
      sd[i] = Math.sqrt(sd[i]);
      inverse[i] = 1 / sd[i];
      volume *= sd[i];
    }
    logVolume = Math.log(volume);
    height = 1 / volume;
  }

  private double[] covariance(List<double[]> group) {
    int k = parameters.length;
    double[] gaps = new double[k];
    double[] covariance = new double[k * k];
    double share = 1 / (group.size() + DOUBTFUL_SIZE);
    for (double[] point : group) {
      for (int i = 0; i < k; i++) {
        gaps[i] = point[parameters[i]] - mean[parameters[i]];
        for (int j = 0; j < i; j++) {
          boolean linked = !governsJumps(parameters[i]) && !governsJumps(parameters[j]);
          covariance[i * k + j] += linked ? share * gaps[i] * gaps[j] : 0;
          covariance[j * k + i] = covariance[i * k + j];
        }
        covariance[i * k + i] += gaps[i] * gaps[i] / group.size();
      }
    }
    for (int i = 0; i < k; i++) {
      covariance[i * k + i] += LEAST_SD * LEAST_SD;
    }
    return covariance;
  }

  /** These depend on the others through the jumps, which are proposed apart from them. */
  private static boolean governsJumps(int parameter) {
    return parameter == AdditiveModel.RATE
        || parameter == AdditiveModel.REGULARITY
        || parameter == AdditiveModel.JUMP;
  }

  /** Returns these coordinates with the parameters drawn afresh. */
  double[] draw(double[] current, SplittableRandom random) {
    double[] coordinates = current.clone();
    double[] shocks = new double[parameters.length];
    for (int i = 0; i < shocks.length; i++) {
      double width = sd[i] * (random.nextDouble() < WIDE_SHARE ? WIDE_FACTOR : 1);
      shocks[i] = width * random.nextGaussian();
      coordinates[parameters[i]] = expected(i, shocks) + shocks[i];
    }
    return coordinates;
  }

  private double expected(int i, double[] shocks) {
    double total = mean[parameters[i]];
    for (int j = 0; j < i; j++) {
      total += slopes[i * parameters.length + j] * shocks[j];
    }
    return total;
  }

  /** Returns the density but for a factor that all groups share. {@code shocks} is scratch. */
  double density(double[] coordinates, double[] shocks) {
    double density = height;
    double squares = 0;
    for (int i = 0; i < parameters.length; i++) {
      shocks[i] = coordinates[parameters[i]] - expected(i, shocks);
      double z = shocks[i] * inverse[i];
      double wide = z * z * (1 / (WIDE_FACTOR * WIDE_FACTOR));
      double narrow = z * z < 100 ? Fast.exp(0.5 * (wide - z * z)) : 0;
      squares += wide;
      density *= WIDE_SHARE / WIDE_FACTOR + (1 - WIDE_SHARE) * narrow;
    }
    return density * Fast.exp(-0.5 * squares);
  }
}
