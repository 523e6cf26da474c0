package org.dglmppm.additive.mcmc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;

/**
 * A proposal for the level's jumps together with the parameters that compete with them. One series
 * can often be read as drift, as autocorrelation or as many steps, with nothing likely in between.
 * Each reading found in warm-up is a normal law for the parameters and a {@link RunLengths} at its
 * mean. Immutable.
 */
final class Readings {
  /** The weights of longer series cost much memory, and their proposals are never accepted. */
  static final int LONGEST = 5000;

  private static final double WIDENING = 1.15;
  private static final double LEAST_SD = 0.03;

  /** Rough evidence decides the rest of the weight, and this share is spread evenly. */
  private static final double EVEN_SHARE = 0.4;

  /** Below the best by this much log evidence, a reading is not worth proposals. */
  private static final double HOPELESS = 15;

  /** Parameters and jumps, with the log of their density under the whole mixture. */
  record Proposal(double[] coordinates, int[] jumps, double logDensity) {}

  private record Reading(double[] mean, double[] sd, RunLengths jumps, double logEvidence) {}

  /** The parameters proposed. */
  final int[] parameters;

  private final List<Reading> readings = new ArrayList<>();
  private final double[] weights;

  /** Takes groups of similar warm-up draws, and a scout that sums over the jumps. */
  Readings(AdditiveModel model, List<List<double[]>> groups, Scout scout) {
    parameters = competing(model);
    for (List<double[]> group : groups) {
      readings.add(read(model, group, scout));
    }
    readings.removeIf(reading -> !Double.isFinite(reading.logEvidence));
    readings.sort(Comparator.comparingDouble(reading -> -reading.logEvidence));
    double best = readings.isEmpty() ? 0 : readings.get(0).logEvidence;
    readings.removeIf(reading -> reading.logEvidence < best - HOPELESS);
    double[] odds =
        readings.stream().mapToDouble(one -> Math.exp(one.logEvidence - best)).toArray();
    double total = Arrays.stream(odds).sum();
    weights =
        Arrays.stream(odds)
            .map(x -> EVEN_SHARE / odds.length + (1 - EVEN_SHARE) * x / total)
            .toArray();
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

  private Reading read(AdditiveModel model, List<double[]> group, Scout scout) {
    double[] mean = new double[model.parameters()];
    double[] sd = new double[mean.length];
    Arrays.setAll(mean, j -> group.stream().mapToDouble(point -> point[j]).sum() / group.size());
    double logVolume = 0;
    for (int j : parameters) {
      double squares = group.stream().mapToDouble(point -> Math.pow(point[j] - mean[j], 2)).sum();
      sd[j] = WIDENING * Math.max(LEAST_SD, Math.sqrt(squares / group.size()));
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
    double left = random.nextDouble();
    int pick = 0;
    while (pick < weights.length - 1 && left >= weights[pick]) {
      left -= weights[pick++];
    }
    Reading reading = readings.get(pick);
    double[] coordinates = current.clone();
    for (int j : parameters) {
      coordinates[j] = reading.mean[j] + reading.sd[j] * random.nextGaussian();
    }
    int[] jumps = reading.jumps.draw(random);
    return new Proposal(coordinates, jumps, logDensity(coordinates, jumps));
  }

  double logDensity(double[] coordinates, int[] jumps) {
    double total = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < weights.length; i++) {
      Reading reading = readings.get(i);
      double height = weights[i];
      double squares = 0;
      for (int j : parameters) {
        double z = (coordinates[j] - reading.mean[j]) / reading.sd[j];
        squares += z * z;
        height /= reading.sd[j];
      }
      double log = reading.jumps.logProbability(jumps) + Fast.log(height) - 0.5 * squares;
      total = log > Double.NEGATIVE_INFINITY ? Special.logAdd(total, log) : total;
    }
    return total;
  }
}
