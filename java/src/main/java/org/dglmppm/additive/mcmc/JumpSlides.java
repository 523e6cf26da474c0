package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Sites.Verdict;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.numeric.Variates;

/**
 * Slides each jump of the level a few steps, under the true likelihood. A stand-in fits one side of
 * a jump, and so misjudges a row that changes sides. The level's shocks at the two sites change
 * places, which leaves their density as it is.
 */
final class JumpSlides {
  private static final int FARTHEST = 4;

  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final StandIns standIns;
  private final SplittableRandom random;
  private final double[] proposed;
  private final double[] shock;

  /** The level must be the model's first term; {@code proposed} is scratch for predictors. */
  JumpSlides(ChainState state, StandIns standIns, double[] proposed, SplittableRandom random) {
    this.state = state;
    this.standIns = standIns;
    this.proposed = proposed;
    this.random = random;
    model = state.model;
    labels = state.labels;
    shock = new double[model.layout.dimension()];
  }

  void run() {
    LabelPrior prior = state.prior();
    for (int site : labels.breaks()) {
      int distance = 1 + random.nextInt(1 + random.nextInt(FARTHEST));
      int step = model.steps.of(site) + (random.nextBoolean() ? distance : -distance);
      int target = model.steps.first(Math.max(0, Math.min(model.steps.count(), step)));
      boolean free = labels.jumps[site] == 1 && labels.tracks[0][site] != 0 && !model.isKnown(site);
      if (free && target > labels.previousBreak(site) && target < labels.nextBreak(site)) {
        slide(site, target, prior);
      }
    }
  }

  private void slide(int site, int target, LabelPrior prior) {
    int from = Math.min(site, target);
    int to = Math.max(site, target);
    double rise = state.levelShock(to, shock) - state.levelShock(from, shock);
    for (int t = from; t < to; t++) {
      proposed[t] = state.predictors[t] + rise;
    }
    Verdict old = standIns.judge(state.predictors, from, to);
    Verdict verdict = standIns.judge(proposed, from, to);
    double logRatio =
        verdict.logLikelihood() - old.logLikelihood() - prior.logLocal(labels, from, to + 1);
    move(site, target);
    if (Variates.logUniform(random) < logRatio + prior.logLocal(labels, from, to + 1)) {
      standIns.acceptPart(from, to + 1, old, verdict);
      state.raiseLevel(from, to, rise);
    } else {
      move(target, site);
    }
  }

  private void move(int site, int target) {
    labels.set(0, target, labels.tracks[0][site]);
    labels.set(0, site, 0);
  }
}
