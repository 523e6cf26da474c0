package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Term;
import org.dglmppm.numeric.Variates;

/**
 * Slides a break a few steps, under the true likelihood and with no filtering. The shocks of its
 * terms at the two sites change places, which leaves their density as it is.
 */
final class JumpSlides {
  private static final int FARTHEST = 4;

  /** Each row shows only one of a season's effects, so its jump is placed less sharply. */
  private static final int FARTHEST_EFFECT = 16;

  /** For each break that involves an effect. */
  private static final int EFFECT_TRIES = 4;

  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final PathEdits edits;
  private final SplittableRandom random;
  private final int slopeTrack;
  private final double[] shocks;

  /** What the rows between the two sites gain, by position. */
  private final double[] rises;

  JumpSlides(ChainState state, PathEdits edits, SplittableRandom random) {
    this.state = state;
    this.edits = edits;
    this.random = random;
    model = state.model;
    labels = state.labels;
    slopeTrack = model.layout.hasSlope() ? model.layout.termAt(Layout.SLOPE) : -1;
    shocks = new double[model.layout.dimension()];
    rises = new double[shocks.length];
  }

  /** Slides every break. A stand-in fits one side of it, and misjudges a row that changes sides. */
  void runForAll() {
    for (int site : labels.breaks()) {
      slide(site, FARTHEST);
    }
  }

  /** Slides the breaks that involve a covariate's effect, which most sweeps hold still. */
  void runForEffects() {
    for (int track = 0; track < labels.varianceTrack; track++) {
      for (int i = 0; model.layout.isEffect(track) && i < labels.count(track); i++) {
        for (int tries = 0, site = labels.marked(track)[i]; tries < EFFECT_TRIES; tries++) {
          site = slide(site, FARTHEST_EFFECT);
        }
      }
    }
  }

  /** Returns where the break then is. */
  private int slide(int site, int farthest) {
    int distance = 1 + random.nextInt(1 + random.nextInt(farthest));
    int step = model.steps.of(site) + (random.nextBoolean() ? distance : -distance);
    int target = model.steps.first(Math.max(0, Math.min(model.steps.count(), step)));
    if (!isFree(site) || target <= labels.previousBreak(site) || target >= labels.nextBreak(site)) {
      return site;
    }
    int from = Math.min(site, target);
    int to = Math.max(site, target);
    findChanges(site, from, to);
    LabelPrior prior = state.prior();
    double needed = Variates.logUniform(random) + prior.logLocal(labels, from, to + 1);
    move(site, target);
    if (!edits.tryRows(from, to, needed - prior.logLocal(labels, from, to + 1))) {
      move(target, site);
      return site;
    }
    for (int t = from; t < to; t++) {
      for (int j = 0; j < rises.length; j++) {
        state.path[t * rises.length + j] += rises[j];
      }
    }
    return target;
  }

  /** A jump of the slope or the variance would alter more than the rows between the sites. */
  private boolean isFree(int site) {
    return !model.isKnown(site)
        && labels.tracks[labels.varianceTrack][site] == 0
        && (slopeTrack < 0 || labels.tracks[slopeTrack][site] == 0);
  }

  private void findChanges(int site, int from, int to) {
    Arrays.fill(rises, 0);
    for (int track = 0; track < labels.varianceTrack; track++) {
      if (labels.tracks[track][site] != 0) {
        Term term = model.layout.terms().get(track);
        state.values.shocks(state.path, to, term, rises);
        state.values.shocks(state.path, from, term, shocks);
        for (int j = term.from(); j < term.to(); j++) {
          rises[j] -= shocks[j];
        }
      }
    }
    for (int t = from; t < to; t++) {
      edits.changes[t] = rises[Layout.LEVEL] + model.regression(t, rises, 0);
    }
  }

  private void move(int site, int target) {
    for (int track = 0; track < labels.varianceTrack; track++) {
      labels.set(track, target, labels.tracks[track][site]);
      labels.set(track, site, 0);
    }
  }
}
