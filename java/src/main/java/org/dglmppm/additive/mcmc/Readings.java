package org.dglmppm.additive.mcmc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.apache.commons.math3.stat.descriptive.moment.SecondMoment;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Parallel;
import org.dglmppm.numeric.Variates;

/**
 * A proposal for the level's jumps together with the parameters that compete with them. One series
 * can often be read as drift, as autocorrelation or as many steps, with nothing likely in between.
 * Each reading found in warm-up is a {@link GroupLaw} for the parameters and a {@link RunLengths}
 * at its centre. Immutable.
 */
final class Readings {
  /** The weights of longer series cost much memory, and their proposals are never accepted. */
  static final int LONGEST = 5000;

  /**
   * Weights go as the rough evidence to this power, down to a floor. Even a hopeless reading needs
   * some, since a chain can leave it only as readily as it would be proposed.
   */
  private static final double TEMPERING = 0.7;

  /** That floor, at which ten hopeless readings still leave most proposals to the best. */
  private static final double LEAST_ODDS = 0.08;

  /** A parameter is proposed if this share of its variance lies between the groups. */
  private static final double LEAST_BETWEEN = 0.1;

  /** The cheap part of a proposal: jumps, and the number of the reading that drew them. */
  record Sketch(int reading, int[] jumps) {}

  private record Reading(GroupLaw law, RunLengths jumps, double logEvidence) {}

  /** The parameters proposed. */
  final int[] parameters;

  private final SlabScale[] scales;
  private final List<Reading> readings = new ArrayList<>();
  private final BlockChances chances;
  private final double[] weights;
  private final double[] sums;

  /** Takes groups of similar warm-up draws, and a scout that sums over the jumps. */
  Readings(AdditiveModel model, List<List<double[]>> groups, Scout scout, int threads) {
    parameters =
        Arrays.stream(competing(model))
            .filter(j -> tellsApart(groups, j, SlabScale.of(model.prior(j))))
            .toArray();
    scales =
        Arrays.stream(parameters)
            .mapToObj(model::prior)
            .map(SlabScale::of)
            .toArray(SlabScale[]::new);
    readings.addAll(
        Parallel.map(
            groups.size(), threads, scout.monitor, i -> read(model, groups.get(i), scout)));
    readings.removeIf(reading -> !Double.isFinite(reading.logEvidence));
    addRegular(model, scout);
    chances = new BlockChances(readings.stream().map(Reading::jumps).toList(), model.length());
    double best = readings.stream().mapToDouble(Reading::logEvidence).max().orElse(0);
    weights =
        readings.stream()
            .mapToDouble(one -> LEAST_ODDS + Math.exp(TEMPERING * (one.logEvidence - best)))
            .toArray();
    sums = weights.clone();
    for (int i = 1; i < sums.length; i++) {
      sums[i] += sums[i - 1];
    }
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
    boolean ratesFollow = RateLaw.applies(model);
    return Arrays.stream(model.sampled)
        .filter(all::contains)
        .filter(j -> !ratesFollow || (j != AdditiveModel.RATE && j != AdditiveModel.REGULARITY))
        .toArray();
  }

  /** Each parameter proposed loses some proposals, so those on which the groups agree are kept. */
  private static boolean tellsApart(List<List<double[]>> groups, int parameter, SlabScale scale) {
    SecondMoment all = new SecondMoment();
    double within = 0;
    for (List<double[]> group : groups) {
      SecondMoment own = new SecondMoment();
      for (double[] point : group) {
        double place =
            Double.isNaN(scale.strength(point[parameter]))
                ? scale.offCoordinate(0.5)
                : point[parameter];
        own.increment(place);
        all.increment(place);
      }
      within += own.getResult();
    }
    return within < (1 - LEAST_BETWEEN) * all.getResult();
  }

  private Reading read(AdditiveModel model, List<double[]> group, Scout scout) {
    GroupLaw law = new GroupLaw(group, parameters, scales);
    double[] strengths = new double[parameters.length];
    double slope = strengthen(law.centre, strengths);
    double logVolume = -Math.log(slope * law.density(strengths, new double[strengths.length]));
    for (int j : parameters) {
      logVolume += model.prior(j).logDensity(law.centre[j]);
    }
    RunLengths jumps = scout.sum(law.centre, true);
    return new Reading(law, jumps, jumps.logEvidence + logVolume);
  }

  /** Adds a regular form of the reading with most jumps, if the data favour it over that one. */
  private void addRegular(AdditiveModel model, Scout scout) {
    SplittableRandom random = new SplittableRandom(0);
    Reading busiest = null;
    int[] most = {};
    for (Reading reading : readings) {
      int[] jumps = reading.jumps.draw(random);
      if (jumps.length > most.length) {
        busiest = reading;
        most = jumps;
      }
    }
    Optional<double[]> regular =
        busiest == null ? Optional.empty() : RegularReading.near(model, busiest.law.centre, most);
    if (regular.isPresent()) {
      RunLengths jumps = scout.sum(regular.get(), true);
      double gain = jumps.logEvidence - busiest.jumps.logEvidence;
      if (gain > 0) {
        readings.add(new Reading(busiest.law, jumps, busiest.logEvidence + gain));
      }
    }
  }

  boolean isEmpty() {
    return readings.isEmpty();
  }

  Sketch sketch(SplittableRandom random) {
    int reading = Variates.pick(sums, sums.length, random);
    return new Sketch(reading, readings.get(reading).jumps.draw(random));
  }

  /** Proposes new entries for these coordinates, to go with a sketch's jumps. */
  double[] complete(Sketch sketch, double[] current, SplittableRandom random) {
    return readings.get(sketch.reading).law.draw(current, random);
  }

  /** Returns the part of {@link #logDensity} that is the sketch's own reading's: a lower bound. */
  double logOwnDensity(double[] coordinates, Sketch sketch) {
    Reading own = readings.get(sketch.reading);
    double[] strengths = new double[parameters.length];
    double slope = strengthen(coordinates, strengths);
    double density = own.law.density(strengths, new double[strengths.length]);
    return Fast.log(slope * weights[sketch.reading] * density) + own.jumps.logChance(sketch.jumps);
  }

  /** Returns the log density of proposing these, but for a constant. */
  double logDensity(double[] coordinates, int[] jumps) {
    double[] shares = new double[weights.length];
    return weigh(coordinates, shares) + chances.logMixture(jumps, shares);
  }

  /** Returns the log density of the parameters, and writes each reading's share of it. */
  private double weigh(double[] coordinates, double[] shares) {
    double total = 0;
    double[] strengths = new double[parameters.length];
    double slope = strengthen(coordinates, strengths);
    double[] scratch = new double[parameters.length];
    for (int i = 0; i < weights.length; i++) {
      shares[i] = weights[i] * readings.get(i).law.density(strengths, scratch);
      total += shares[i];
    }
    double inverse = 1 / total;
    for (int i = 0; i < weights.length; i++) {
      shares[i] *= inverse;
    }
    return Fast.log(slope * total);
  }

  /** Writes the parameters' strengths, and returns the Jacobian of that change of scale. */
  private double strengthen(double[] coordinates, double[] strengths) {
    double slope = 1;
    for (int i = 0; i < strengths.length; i++) {
      strengths[i] = scales[i].strength(coordinates[parameters[i]]);
      slope *= scales[i].slope(coordinates[parameters[i]], strengths[i]);
    }
    return slope;
  }
}
