package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Variates;

/**
 * Slides each break that changes both the level and the variance of white noise, and redraws the
 * outliers among the rows that change sides. A row that is ordinary on one side is often an outlier
 * on the other, and would block any move that kept its label. The level slides as in {@link
 * JumpSlides}.
 */
final class VarianceSlides {
  /** Slides are of 1 to this many steps, the short ones more often. */
  private static final int FARTHEST = 12;

  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final SplittableRandom random;
  private final byte[] outliers;
  private final double[] shock;
  private LabelPrior prior;
  private double rate;

  /** The level must be the model's first term. */
  VarianceSlides(ChainState state, SplittableRandom random) {
    this.state = state;
    this.random = random;
    model = state.model;
    labels = state.labels;
    outliers = labels.tracks[labels.outlierTrack];
    shock = new double[model.layout.dimension()];
  }

  void run() {
    if (labels.count(labels.varianceTrack) == 0 || !OutlierRatios.apply(state.values)) {
      return;
    }
    prior = state.prior();
    rate = prior.outlierRate(false);
    for (int site : labels.marked(labels.varianceTrack)) {
      int distance = 1 + random.nextInt(1 + random.nextInt(FARTHEST));
      int step = model.steps.of(site) + (random.nextBoolean() ? distance : -distance);
      int target = model.steps.first(Math.max(0, Math.min(model.steps.count(), step)));
      boolean free = labels.jumps[site] == 2 && labels.tracks[0][site] != 0 && !model.isKnown(site);
      if (free && target > labels.previousBreak(site) && target < labels.nextBreak(site)) {
        slide(site, target);
      }
    }
  }

  private void slide(int site, int target) {
    int from = Math.min(site, target);
    int to = Math.max(site, target);
    double rise = state.levelShock(to, shock) - state.levelShock(from, shock);
    double scale = labels.scale[target < site ? site : site - 1];
    double variance = state.values.noiseVariance(scale);
    double logRatio =
        logLikelihood(from, to, rise, variance)
            - logLikelihood(from, to, 0, state.values.noiseVariance(labels.scale[from]))
            - logExcess(from, to);
    byte[] old = Arrays.copyOfRange(outliers, from, to);
    move(site, target);
    for (int t = from; t < to; t++) {
      labels.set(labels.outlierTrack, t, drawLabel(halfSquare(t, rise, variance)));
    }
    if (Variates.logUniform(random) < logRatio + logExcess(from, to)) {
      Arrays.fill(labels.scale, from, to, scale);
      state.raiseLevel(from, to, rise);
    } else {
      move(target, site);
      for (int t = from; t < to; t++) {
        labels.set(labels.outlierTrack, t, old[t - from]);
      }
    }
  }

  /** NaN where there is no response. */
  private double halfSquare(int t, double rise, double variance) {
    double error = model.series.y()[t] - state.predictors[t] - rise;
    return 0.5 * error * model.rowWeights.precisions()[t] * error / variance;
  }

  /** Takes each row to be an outlier by itself, as the labels' proposal does. */
  private double logLikelihood(int from, int to, double rise, double variance) {
    double total = 0;
    for (int t = from; t < to; t++) {
      double half = halfSquare(t, rise, variance);
      if (!Double.isNaN(half)) {
        total += Fast.log((regular(half) + outlying(half)) / Math.sqrt(variance));
      }
    }
    return total;
  }

  private double regular(double half) {
    return half > 600 ? 0 : (1 - rate) * Fast.exp(-half);
  }

  private double outlying(double half) {
    return rate * NormalOutliers.density(half);
  }

  private int drawLabel(double half) {
    if (Double.isNaN(half)) {
      return 0;
    }
    double outlying = outlying(half);
    boolean outlier = random.nextDouble() * (regular(half) + outlying) < outlying;
    return outlier ? NormalOutliers.drawClass(half, random) : 0;
  }

  /**
   * Returns the log of the labels' true prior over that of rows that are outliers by themselves.
   */
  private double logExcess(int from, int to) {
    double total = prior.logLocal(labels, from, to + 1);
    for (int t = from; t < to; t++) {
      if (outliers[t] != 0) {
        total -= Fast.log(rate / (1 - rate)) + Ladder.NORMAL_OUTLIER.logProbability(outliers[t]);
      }
    }
    return total;
  }

  private void move(int site, int target) {
    for (int track : new int[] {0, labels.varianceTrack}) {
      labels.set(track, target, labels.tracks[track][site]);
      labels.set(track, site, 0);
    }
  }
}
