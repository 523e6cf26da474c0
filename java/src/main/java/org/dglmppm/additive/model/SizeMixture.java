package org.dglmppm.additive.model;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The size classes of a jump or an outlier: a mixture of normals whose parts are ever wider and
 * rarer, which makes a heavy tail that a Kalman filter can carry. Class 0 means none.
 */
public final class SizeMixture {
  /**
   * Level jumps, in units of the typical jump. Most lie well away from 0, since smaller ones would
   * only imitate drift.
   */
  public static final SizeMixture LEVEL =
      new SizeMixture(
          3,
          new double[] {0, 0.45, 0.45, 0.08, 0.016, 0.003, 0.0007, 0.0003},
          new double[] {0, 1, -1, 0, 0, 0, 0, 0},
          new double[] {0, 0.4, 0.4, 3, 20, 200, 4000, 2e5});

  // The classes of a level's typical jumps.
  public static final int RISE = 1;
  public static final int FALL = 2;

  /** Jumps of a slope, a season or a covariate's effect. */
  public static final SizeMixture COEFFICIENT =
      new SizeMixture(
          1, new double[] {0, 0.9, 0.09, 0.01}, new double[4], new double[] {0, 1, 6, 60});

  /** Normal outliers, in sds of the noise. The last classes take codes such as 999999. */
  public static final SizeMixture NORMAL_OUTLIER =
      new SizeMixture(
          2,
          new double[] {0, 0.4, 0.4, 0.14, 0.04, 0.015, 0.004, 0.001},
          new double[8],
          new double[] {0, 4, 10, 40, 200, 5e3, 1e6, 1e12});

  /** Other families' outliers have one class, whose law is in {@link Response}. */
  public static final SizeMixture SINGLE =
      new SizeMixture(1, new double[] {0, 1}, new double[2], new double[2]);

  /** Jumps of the log variance: most multiply or divide the sd by 1.5 to 3. */
  public static final SizeMixture LOG_VARIANCE =
      new SizeMixture(
          2,
          new double[] {0, 0.4, 0.4, 0.2},
          new double[] {0, 1.6, -1.6, 0},
          new double[] {0, 0.7, 0.7, 5});

  /** The classes from 1 to this hold most of the mass. */
  private final int near;

  private final double[] probability;
  private final double[] logProbability;
  private final double[] mean;
  private final double[] sd;
  private final double[] flattened;

  private SizeMixture(int near, double[] probability, double[] mean, double[] sd) {
    this.near = near;
    this.probability = probability;
    this.mean = mean;
    this.sd = sd;
    logProbability = Arrays.stream(probability).map(Math::log).toArray();
    double total = Arrays.stream(probability).map(Math::sqrt).sum();
    flattened = Arrays.stream(probability).map(p -> Math.sqrt(p) / total).toArray();
  }

  public int classes() {
    return probability.length - 1;
  }

  /** Returns the highest class: of all if {@code far}, else of those that hold most of the mass. */
  public int reach(boolean far) {
    return far ? classes() : near;
  }

  public double probability(int size) {
    return probability[size];
  }

  public double logProbability(int size) {
    return logProbability[size];
  }

  public double mean(int size) {
    return mean[size];
  }

  public double sd(int size) {
    return sd[size];
  }

  /** Returns the log density of the whole mixture. */
  public double logDensity(double x) {
    double total = 0;
    for (int size = 1; size <= classes(); size++) {
      double z = (x - mean[size]) / sd[size];
      total += probability[size] / sd[size] * Math.exp(-0.5 * z * z);
    }
    return Math.log(total / Math.sqrt(2 * Math.PI));
  }

  public int drawClass(SplittableRandom random) {
    return pick(probability, random);
  }

  /** Draws one of the classes up to {@code most}. */
  public int drawClass(int most, SplittableRandom random) {
    int size = drawClass(random);
    while (size > most) {
      size = drawClass(random);
    }
    return size;
  }

  /** Draws the noise's scale after a change of variance. */
  public static double scaleAfterJump(double scale, boolean far, SplittableRandom random) {
    int size = LOG_VARIANCE.drawClass(LOG_VARIANCE.reach(far), random);
    double jump = LOG_VARIANCE.mean[size] + LOG_VARIANCE.sd[size] * random.nextGaussian();
    // The bounds matter only to endless runs of jumps with no data to check them.
    return Math.max(1e-60, Math.min(1e60, scale * Math.exp(jump)));
  }

  /** Draws a class for a blind proposal, which tries the rare ones more than the prior would. */
  public int propose(SplittableRandom random) {
    return pick(flattened, random);
  }

  /** Returns the chance that {@link #propose} draws this class. */
  public double proposal(int size) {
    return flattened[size];
  }

  private static int pick(double[] weights, SplittableRandom random) {
    double left = random.nextDouble();
    int size = 1;
    while (size < weights.length - 1 && left >= weights[size]) {
      left -= weights[size++];
    }
    return size;
  }
}
