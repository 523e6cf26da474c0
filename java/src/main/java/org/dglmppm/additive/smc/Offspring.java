package org.dglmppm.additive.smc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;

/**
 * The ways a particle can go on: quietly, with an outlier, or with a break. Each child is weighed
 * through its predictor alone, and gets a state only if it survives. Size classes are drawn from
 * the prior, unless the response is surprising enough to say which it needs.
 */
final class Offspring {
  /** In squared standard deviations. */
  private static final double SURPRISING = 9;

  /** One way on. {@code classes} has each track's jump, all 0 if there is no break. */
  record Child(
      int parent,
      double logWeight,
      int[] classes,
      double scale,
      int outlier,
      double step,
      double information) {}

  /** All quiet children, then outliers, then breaks: mixed, thinning would fall into step. */
  final List<Child> children = new ArrayList<>();

  final int[] none;

  private final List<Child> outlying = new ArrayList<>();
  private final List<Child> breaking = new ArrayList<>();
  private final AdditiveModel model;
  private final AdditiveFilter filter;
  private final int levelTrack;
  private final SizeMixture outlierSizes;
  private final double[] odds = new double[SizeMixture.NORMAL_OUTLIER.classes() + 1];
  private SplittableRandom random;
  private int t;
  private double response;
  private Particle particle;
  private int parent;

  /** The log of the prior over the proposal, for the class last picked. */
  private double logExcess;

  Offspring(AdditiveModel model, AdditiveFilter filter) {
    this.model = model;
    this.filter = filter;
    none = new int[model.layout.terms().size() + 1];
    levelTrack = model.layout.termAt(Layout.LEVEL);
    outlierSizes = LabelPrior.sizes(model, none.length);
  }

  void begin(int row, SplittableRandom stream) {
    t = row;
    random = stream;
    children.clear();
    outlying.clear();
    breaking.clear();
    response = model.response.isObserved(t) ? model.response.saturated(t) : Double.NaN;
  }

  /**
   * Adds a particle's children, given its predictor's moments before any shock.
   *
   * @param still whether the state does not move on entering this row
   */
  void add(int index, Particle one, double chance, double mean, double variance, boolean still) {
    parent = index;
    particle = one;
    Values values = one.values;
    double rate = Double.isNaN(response) ? 0 : one.prior.outlierRate(one.endsInOutlier());
    if (chance < 1) {
      double q = variance + (still ? 0 : values.innovation(t, one.scale));
      add(Fast.log((1 - chance) * (1 - rate)), none, one.scale, 0, mean, q);
      if (rate > 0) {
        int outlier = pickOutlier(response - mean, q);
        add(Fast.log((1 - chance) * rate) + logExcess, none, one.scale, outlier, mean, q);
      }
    }
    if (chance > 0) {
      addBreak(Fast.log(chance), rate, mean, variance);
    }
  }

  void end() {
    children.addAll(outlying);
    children.addAll(breaking);
  }

  private void addBreak(double logChance, double outlierRate, double mean, double variance) {
    Values values = particle.values;
    int[] classes = new int[none.length];
    particle.prior.drawBreak(classes, random);
    double scale = particle.scale;
    double logScaleExcess = 0;
    if (classes[classes.length - 1] != 0) {
      scale =
          pickScale(
              Math.pow(response - mean, 2) / (variance + particle.values.noiseVariance(scale)));
      logScaleExcess = logExcess;
    }
    double q = variance + values.innovation(t, scale);
    double f = mean;
    logExcess = 0;
    for (int track = classes.length - 2; track >= 0; track--) {
      if (track == levelTrack && classes[track] != 0) {
        classes[track] = pickLevelJump(classes[track], response - mean, q + noise(scale));
        f += values.jump() * SizeMixture.LEVEL.mean(classes[track]);
      }
      q += filter.jumpVariance(values, track, classes[track]);
    }
    int outlier = random.nextDouble() < outlierRate ? outlierSizes.drawClass(random) : 0;
    add(logChance + logExcess + logScaleExcess, classes, scale, outlier, f, q);
  }

  /** Half of the changes of variance after a surprise are of about the size that it asks for. */
  private double pickScale(double surprise) {
    logExcess = 0;
    if (!model.isNormal() || !(surprise > SURPRISING * SURPRISING)) {
      return SizeMixture.scaleAfterJump(particle.scale, true, random);
    }
    double wanted = Fast.log(surprise);
    double jump =
        random.nextBoolean()
            ? wanted + random.nextGaussian()
            : Fast.log(SizeMixture.scaleAfterJump(1, true, random));
    double informed = logNormal(jump - wanted, 1) - 0.5 * Math.log(2 * Math.PI);
    logExcess =
        Math.log(2) - Special.logAdd(0, informed - SizeMixture.LOG_VARIANCE.logDensity(jump));
    return Math.min(1e60, particle.scale * Math.exp(jump));
  }

  private double noise(double scale) {
    return model.isNormal()
        ? particle.values.errorVariance(scale, 0)
        : model.scales.noise() * model.scales.noise();
  }

  private int pickLevelJump(int blind, double error, double variance) {
    if (!(error * error > SURPRISING * variance)) {
      return blind;
    }
    for (int size = 1; size <= SizeMixture.LEVEL.classes(); size++) {
      double gap = error - particle.values.jump() * SizeMixture.LEVEL.mean(size);
      odds[size] =
          logNormal(gap, variance + filter.jumpVariance(particle.values, levelTrack, size));
    }
    return pick(SizeMixture.LEVEL);
  }

  private int pickOutlier(double error, double variance) {
    logExcess = 0;
    if (!model.isNormal() || error * error <= SURPRISING * (variance + noise(particle.scale))) {
      return outlierSizes.drawClass(random);
    }
    for (int size = 1; size <= outlierSizes.classes(); size++) {
      odds[size] = logNormal(error, variance + particle.values.errorVariance(particle.scale, size));
    }
    return pick(outlierSizes);
  }

  private static double logNormal(double error, double variance) {
    return -0.5 * (Fast.log(variance) + error * error / variance);
  }

  /** Picks a class by the log-likelihoods in {@code odds}, or now and then by the prior alone. */
  private int pick(SizeMixture mixture) {
    double total = Double.NEGATIVE_INFINITY;
    for (int size = 1; size <= mixture.classes(); size++) {
      total = Special.logAdd(total, odds[size] + mixture.logProbability(size));
    }
    double logTotal = total;
    Arrays.setAll(odds, size -> 0.1 + 0.9 * Fast.exp(odds[size] - logTotal));
    double left = random.nextDouble();
    int size = 1;
    while (size < mixture.classes() && left >= odds[size] * mixture.probability(size)) {
      left -= odds[size] * mixture.probability(size++);
    }
    logExcess = -Fast.log(odds[size]);
    return size;
  }

  private void add(double logPrior, int[] classes, double scale, int outlier, double f, double q) {
    Update update = filter.update;
    double logWeight =
        Fast.log(particle.weight) + logPrior + update.run(t, particle.values, scale, outlier, f, q);
    if (logWeight > Double.NEGATIVE_INFINITY) {
      (classes != none ? breaking : outlier != 0 ? outlying : children)
          .add(
              new Child(
                  parent, logWeight, classes, scale, outlier, update.step, update.information));
    }
  }
}
