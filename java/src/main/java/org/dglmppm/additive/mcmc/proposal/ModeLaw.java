package org.dglmppm.additive.mcmc.proposal;

import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Ldl;
import org.dglmppm.numeric.Variates;

/**
 * A proposal for some parameters, fitted to a group of similar draws. Each is off about as often as
 * in the group. Otherwise its strength ({@link SlabScale}) follows Student's t around its
 * regression on those before it, since chains would stick in the tails of a normal law. Immutable.
 */
final class ModeLaw {
  /** A group whose members agree must still propose something new. */
  private static final double LEAST_SD = 0.03;

  /** Draws follow each other closely, so a group of this many shows only half its correlations. */
  private static final double DOUBTFUL_SIZE = 15;

  /** With fewer members that are on, a strength is proposed as its prior would have it. */
  private static final int LEAST_ON = 5;

  private static final double PRIOR_VARIANCE = Math.PI * Math.PI / 3;

  /** The members added on each side when the chance of "off" is counted. */
  private static final double SPARE_MEMBERS = 1;

  /** The height of Student's t with four degrees of freedom. */
  private static final double PEAK = 3.0 / 8;

  /** Typical coordinates for every parameter, proposed or not. */
  final double[] centre;

  private final int[] parameters;
  private final SlabScale[] scales;
  private final double[] offShares;
  private final double[] means;
  private final double[] slopes;
  private final double[] sd;
  private final double[] inverse;

  ModeLaw(List<double[]> group, int[] parameters, SlabScale[] scales) {
    this.parameters = parameters;
    this.scales = scales;
    int k = parameters.length;
    centre = meanOf(group);
    double[][] strengths = new double[k][];
    offShares = new double[k];
    means = new double[k];
    double[] covariance = new double[k * k];
    for (int i = 0; i < k; i++) {
      strengths[i] = strengthsOf(group, i);
      covariance[i * k + i] = fitMargin(i, strengths[i]);
      for (int j = 0; j < i; j++) {
        boolean linked = !governsJumps(parameters[i]) && !governsJumps(parameters[j]);
        covariance[i * k + j] =
            linked ? dot(strengths[i], strengths[j]) / (group.size() + DOUBTFUL_SIZE) : 0;
        covariance[j * k + i] = covariance[i * k + j];
      }
    }
    slopes = new double[k * k];
    sd = new double[k];
    Ldl.decompose(covariance, k, slopes, sd);
    inverse = new double[k];
    for (int i = 0; i < k; i++) {
      sd[i] = Math.sqrt(sd[i]);
      inverse[i] = 1 / sd[i];
    }
  }

  private static double[] meanOf(List<double[]> group) {
    double[] mean = new double[group.get(0).length];
    for (double[] point : group) {
      for (int j = 0; j < mean.length; j++) {
        mean[j] += point[j] / group.size();
      }
    }
    return mean;
  }

  private double[] strengthsOf(List<double[]> group, int i) {
    double[] strengths = new double[group.size()];
    for (int member = 0; member < strengths.length; member++) {
      strengths[member] = scales[i].strength(group.get(member)[parameters[i]]);
    }
    return strengths;
  }

  /** Turns one parameter's strengths into gaps from their mean, and returns their variance. */
  private double fitMargin(int i, double[] strengths) {
    int on = 0;
    double sum = 0;
    for (double strength : strengths) {
      if (!Double.isNaN(strength)) {
        on++;
        sum += strength;
      }
    }
    int size = strengths.length;
    offShares[i] =
        scales[i].off() == 0 ? 0 : (size - on + SPARE_MEMBERS) / (size + 2 * SPARE_MEMBERS);
    means[i] = on < LEAST_ON ? 0 : sum / on;
    centre[parameters[i]] =
        offShares[i] > 0.5 ? scales[i].offCoordinate(0.5) : scales[i].coordinate(means[i]);
    for (int member = 0; member < size; member++) {
      boolean counts = on >= LEAST_ON && !Double.isNaN(strengths[member]);
      strengths[member] = counts ? strengths[member] - means[i] : 0;
    }
    return on < LEAST_ON ? PRIOR_VARIANCE : dot(strengths, strengths) / on + LEAST_SD * LEAST_SD;
  }

  private static double dot(double[] one, double[] other) {
    double sum = 0;
    for (int i = 0; i < one.length; i++) {
      sum += one[i] * other[i];
    }
    return sum;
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
      if (random.nextDouble() < offShares[i]) {
        coordinates[parameters[i]] = scales[i].offCoordinate(random.nextDouble());
      } else {
        shocks[i] = sd[i] * random.nextGaussian() / Math.sqrt(Variates.gamma(2, random) / 2);
        coordinates[parameters[i]] = scales[i].coordinate(expected(i, shocks) + shocks[i]);
      }
    }
    return coordinates;
  }

  private double expected(int i, double[] shocks) {
    double total = means[i];
    for (int j = 0; j < i; j++) {
      total += slopes[i * parameters.length + j] * shocks[j];
    }
    return total;
  }

  /** Returns the density of these strengths, NaN where off. {@code shocks} is scratch. */
  double density(double[] strengths, double[] shocks) {
    double density = 1;
    double spread = 1;
    for (int i = 0; i < strengths.length; i++) {
      if (Double.isNaN(strengths[i])) {
        shocks[i] = 0;
        density *= offShares[i];
      } else {
        shocks[i] = strengths[i] - expected(i, shocks);
        double z = shocks[i] * inverse[i];
        spread *= 1 + 0.25 * z * z;
        density *= (1 - offShares[i]) * PEAK * inverse[i];
      }
    }
    return density / (spread * spread * Math.sqrt(spread));
  }
}
