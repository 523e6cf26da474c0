package org.dglmppm.additive.mcmc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Parallel;

/**
 * A proposal for the level's jumps together with the parameters that compete with them. One series
 * can often be read as drift, as autocorrelation or as many steps, with nothing likely in between.
 * Each reading found in warm-up is a normal law for the parameters and a {@link RunLengths} at its
 * mean. Immutable.
 */
final class Readings {
  /** The weights of longer series cost much memory, and their proposals are never accepted. */
  static final int LONGEST = 5000;

  /** A group whose members agree must still propose something new. */
  private static final double LEAST_SD = 0.03;

  /** Each coordinate has this chance of a wider draw, or chains would stick in the tails. */
  private static final double WIDE_SHARE = 0.07;

  /** Wide enough to reach a neighbouring group. */
  private static final double WIDE_FACTOR = 2.5;

  /**
   * Weights go as the rough evidence to this power, down to a floor. Even a hopeless reading needs
   * some, since a chain can leave it only as readily as it would be proposed.
   */
  private static final double TEMPERING = 0.7;

  /** That floor, at which ten hopeless readings still leave most proposals to the best. */
  private static final double LEAST_ODDS = 0.03;

  /** A parameter is proposed if this share of its variance lies between the groups. */
  private static final double LEAST_BETWEEN = 0.2;

  /** Parameters and jumps, with what stands for the log of their density. */
  record Proposal(double[] coordinates, int[] jumps, double logDensity) {}

  private record Reading(double[] mean, double[] sd, RunLengths jumps, double logEvidence) {}

  /** The parameters proposed. */
  final int[] parameters;

  private final List<Reading> readings = new ArrayList<>();
  private final double[] weights;

  /** Takes groups of similar warm-up draws, and a scout that sums over the jumps. */
  Readings(AdditiveModel model, List<List<double[]>> groups, Scout scout, int threads) {
    parameters = Arrays.stream(competing(model)).filter(j -> tellsApart(groups, j)).toArray();
    readings.addAll(
        Parallel.map(
            groups.size(), threads, scout.monitor, i -> read(model, groups.get(i), scout)));
    readings.removeIf(reading -> !Double.isFinite(reading.logEvidence));
    double best = readings.stream().mapToDouble(Reading::logEvidence).max().orElse(0);
    double[] odds =
        readings.stream()
            .mapToDouble(one -> LEAST_ODDS + Math.exp(TEMPERING * (one.logEvidence - best)))
            .toArray();
    double total = Arrays.stream(odds).sum();
    weights = Arrays.stream(odds).map(x -> x / total).toArray();
  }

  private static int[] competing(AdditiveModel model) {
    List<Integer> all =
        List.of(
            AdditiveModel.RATE,
            AdditiveModel.REGULARITY,
            AdditiveModel.DISPERSION,
            AdditiveModel.CORRELATED_SD,
            AdditiveModel.LEAN,
            AdditiveModel.CORRELATION,
            AdditiveModel.JUMP,
            AdditiveModel.parameter(0, AdditiveModel.DRIFT),
            model.layout.hasSlope() ? AdditiveModel.parameter(1, AdditiveModel.DRIFT) : -1);
    return Arrays.stream(model.sampled).filter(all::contains).toArray();
  }

  /** Each parameter proposed loses some proposals, so those on which the groups agree are kept. */
  private static boolean tellsApart(List<List<double[]>> groups, int parameter) {
    SummaryStatistics all = new SummaryStatistics();
    double within = 0;
    for (List<double[]> group : groups) {
      SummaryStatistics own = new SummaryStatistics();
      for (double[] point : group) {
        own.addValue(point[parameter]);
        all.addValue(point[parameter]);
      }
      within += own.getSecondMoment();
    }
    return within < (1 - LEAST_BETWEEN) * all.getSecondMoment();
  }

  private Reading read(AdditiveModel model, List<double[]> group, Scout scout) {
    double[] mean = new double[model.parameters()];
    double[] sd = new double[mean.length];
    Arrays.setAll(mean, j -> group.stream().mapToDouble(point -> point[j]).sum() / group.size());
    double logVolume = 0;
    for (int j : parameters) {
      double squares = group.stream().mapToDouble(point -> Math.pow(point[j] - mean[j], 2)).sum();
      sd[j] = Math.max(LEAST_SD, Math.sqrt(squares / group.size()));
      logVolume += Math.log(sd[j]) + model.prior(j).logDensity(mean[j]);
    }
    RunLengths jumps = scout.sum(new Values(model, mean), true);
    return new Reading(mean, sd, jumps, jumps.logEvidence + logVolume);
  }

  boolean isEmpty() {
    return readings.isEmpty();
  }

  /** Proposes jumps, and new entries for these coordinates. */
  Proposal propose(double[] current, SplittableRandom random) {
    Reading reading = pick(weights, random);
    double[] coordinates = current.clone();
    for (int j : parameters) {
      double sd = reading.sd[j] * (random.nextDouble() < WIDE_SHARE ? WIDE_FACTOR : 1);
      coordinates[j] = reading.mean[j] + sd * random.nextGaussian();
    }
    int[] jumps = reading.jumps.draw(random);
    double[] shares = new double[weights.length];
    return new Proposal(
        coordinates, jumps, weigh(coordinates, shares) + reading.jumps.logProbability(jumps));
  }

  /**
   * Returns what stands for the log density of a chain's own state. Summing over the readings would
   * cost too much, so one is drawn as having proposed it, by the parameters alone.
   */
  double drawLogDensity(double[] coordinates, int[] jumps, SplittableRandom random) {
    double[] shares = new double[weights.length];
    double logDensity = weigh(coordinates, shares);
    return logDensity + pick(shares, random).jumps.logProbability(jumps);
  }

  private Reading pick(double[] chances, SplittableRandom random) {
    double left = random.nextDouble();
    int pick = 0;
    while (pick < chances.length - 1 && left >= chances[pick]) {
      left -= chances[pick++];
    }
    return readings.get(pick);
  }

  /** Returns the log density of the parameters, and writes each reading's share of it. */
  private double weigh(double[] coordinates, double[] shares) {
    double total = 0;
    for (int i = 0; i < weights.length; i++) {
      Reading reading = readings.get(i);
      double height = weights[i];
      double squares = 0;
      for (int j : parameters) {
        double z = (coordinates[j] - reading.mean[j]) / reading.sd[j];
        double wide = z * z / (WIDE_FACTOR * WIDE_FACTOR);
        double narrow = z * z < 100 ? Fast.exp(0.5 * (wide - z * z)) : 0;
        squares += wide;
        height *= (WIDE_SHARE / WIDE_FACTOR + (1 - WIDE_SHARE) * narrow) / reading.sd[j];
      }
      shares[i] = height * Fast.exp(-0.5 * squares);
      total += shares[i];
    }
    for (int i = 0; i < weights.length; i++) {
      shares[i] /= total;
    }
    return Fast.log(total);
  }
}
