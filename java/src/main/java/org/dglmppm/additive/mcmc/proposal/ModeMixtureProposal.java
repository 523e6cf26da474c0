package org.dglmppm.additive.mcmc.proposal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.stat.descriptive.moment.SecondMoment;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Parallel;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/**
 * A proposal for the level's jumps together with the parameters that compete with them. One series
 * can often be read as drift, as autocorrelation or as many steps, with nothing likely in between.
 * Each mode found in warm-up is a {@link ModeLaw} for the parameters and a {@link RunLengths} at
 * its centre. Immutable.
 */
public final class ModeMixtureProposal {
  /** The weights of longer series cost much memory, and their proposals are never accepted. */
  public static final int LONGEST = 5000;

  /**
   * Weights go as the rough evidence to this power, down to a floor. Even a hopeless mode needs
   * some, since a chain can leave it only as readily as it would be proposed.
   */
  private static final double TEMPERING = 0.7;

  /** That floor, at which ten hopeless modes still leave most proposals to the best. */
  private static final double LEAST_ODDS = 0.08;

  /** A parameter is proposed if this share of its variance lies between the groups. */
  private static final double LEAST_BETWEEN = 0.1;

  /** The cheap part of a proposal: jumps, and the number of the mode that drew them. */
  public record Sketch(int mode, int[] jumps) {}

  private record Mode(ModeLaw law, RunLengths jumps, double logEvidence) {}

  /** The parameters proposed. */
  public final int[] parameters;

  private final SlabScale[] scales;
  private final List<Mode> modes = new ArrayList<>();
  private final double[] weights;
  private final double[] sums;

  /** Takes groups of similar warm-up draws, and sums over the jumps at each one's centre. */
  public ModeMixtureProposal(
      AdditiveModel model,
      List<List<double[]>> groups,
      SegmentationEvidence evidence,
      int threads) {
    parameters =
        Arrays.stream(competing(model))
            .filter(j -> tellsApart(groups, j, SlabScale.of(model.prior(j))))
            .toArray();
    scales =
        Arrays.stream(parameters)
            .mapToObj(model::prior)
            .map(SlabScale::of)
            .toArray(SlabScale[]::new);
    modes.addAll(
        Parallel.map(
            groups.size(),
            threads,
            evidence.monitor,
            i -> summarize(model, groups.get(i), evidence)));
    modes.removeIf(mode -> !Double.isFinite(mode.logEvidence));
    double best = modes.stream().mapToDouble(Mode::logEvidence).max().orElse(0);
    weights =
        modes.stream()
            .mapToDouble(one -> LEAST_ODDS + Math.exp(TEMPERING * (one.logEvidence - best)))
            .toArray();
    sums = weights.clone();
    for (int i = 1; i < sums.length; i++) {
      sums[i] += sums[i - 1];
    }
  }

  public static boolean applies(AdditiveModel model) {
    return model.hasLevelJumps() && model.length() <= LONGEST;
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

  private Mode summarize(AdditiveModel model, List<double[]> group, SegmentationEvidence evidence) {
    ModeLaw law = new ModeLaw(group, parameters, scales);
    double[] strengths = new double[parameters.length];
    double slope = strengthen(law.centre, strengths);
    double logVolume = -Math.log(slope * law.density(strengths, new double[strengths.length]));
    for (int j : parameters) {
      logVolume += model.prior(j).logDensity(law.centre[j]);
    }
    RunLengths jumps = evidence.sum(law.centre, true);
    return new Mode(law, jumps, jumps.logEvidence + logVolume);
  }

  public boolean isEmpty() {
    return modes.isEmpty();
  }

  public Sketch sketch(SplittableRandom random) {
    int mode = Variates.pick(sums, sums.length, random);
    return new Sketch(mode, modes.get(mode).jumps.draw(random));
  }

  /** Proposes new entries for these coordinates, to go with a sketch's jumps. */
  public double[] complete(Sketch sketch, double[] current, SplittableRandom random) {
    return modes.get(sketch.mode).law.draw(current, random);
  }

  /** Returns the part of {@link #logDensity} that is the sketch's own mode's: a lower bound. */
  public double logOwnDensity(double[] coordinates, Sketch sketch) {
    Mode own = modes.get(sketch.mode);
    double[] strengths = new double[parameters.length];
    double slope = strengthen(coordinates, strengths);
    double density = own.law.density(strengths, new double[strengths.length]);
    return Fast.log(slope * weights[sketch.mode] * density) + own.jumps.logChance(sketch.jumps);
  }

  /** Returns the log density of proposing these, but for a constant. */
  public double logDensity(double[] coordinates, int[] jumps) {
    double[] strengths = new double[parameters.length];
    double slope = strengthen(coordinates, strengths);
    double[] scratch = new double[parameters.length];
    double total = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < weights.length; i++) {
      Mode one = modes.get(i);
      double share = slope * weights[i] * one.law.density(strengths, scratch);
      total = Special.logAdd(total, Fast.log(share) + one.jumps.logChance(jumps));
    }
    return total;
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
