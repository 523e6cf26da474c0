package org.dglmppm.additive.mcmc.moves.path;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;

/**
 * Slides a break a few steps, under the true likelihood and with no filtering. The shocks of its
 * terms at the two sites change places, which leaves their density as it is. Sweeps seldom free an
 * effect's jump, and a Gaussian approximation fits only one side of a break.
 */
public final class JumpSlides implements Move {
  private static final int FARTHEST = 4;

  /** Each row shows only one of a season's effects, so its jump is placed less sharply. */
  private static final int FARTHEST_EFFECT = 16;

  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final PathEdits edits;
  private final SplittableRandom random;
  private final int slopeTrack;
  private final double[] shocks;

  /** What the rows between the two sites gain, by position. */
  private final double[] rises;

  public JumpSlides(MoveContext context) {
    state = context.state();
    edits = new PathEdits(context.views());
    random = context.random();
    model = state.model;
    labels = state.labels;
    slopeTrack = model.layout.hasSlope() ? model.layout.termAt(Layout.SLOPE) : -1;
    shocks = new double[model.layout.dimension()];
    rises = new double[shocks.length];
  }

  /** Whether shocks have one law at every site, and stay as they are until the next. */
  public static boolean applies(AdditiveModel model) {
    return model.clock.hasEvenSteps() && model.layout.effectsAreRandomWalks();
  }

  @Override
  public void apply(Metropolis rule) {
    for (int site : labels.breaks()) {
      slide(site, rule);
    }
  }

  private void slide(int site, Metropolis rule) {
    int farthest = FARTHEST;
    for (int track = 0; track < labels.varianceTrack; track++) {
      farthest =
          model.layout.isEffect(track) && labels.tracks[track][site] != 0
              ? FARTHEST_EFFECT
              : farthest;
    }
    int distance = 1 + random.nextInt(1 + random.nextInt(farthest));
    int step = model.steps.of(site) + (random.nextBoolean() ? distance : -distance);
    int target = model.steps.first(Math.max(0, Math.min(model.steps.count(), step)));
    if (!isFree(site) || target <= labels.previousBreak(site) || target >= labels.nextBreak(site)) {
      return;
    }
    int from = Math.min(site, target);
    int to = Math.max(site, target);
    findChanges(site, from, to);
    LabelPrior prior = state.prior();
    double before = prior.logLocal(labels, from, to + 1);
    move(site, target);
    if (!edits.tryRows(from, to, prior.logLocal(labels, from, to + 1) - before, rule)) {
      move(target, site);
      return;
    }
    for (int t = from; t < to; t++) {
      for (int j = 0; j < rises.length; j++) {
        state.path[t * rises.length + j] += rises[j];
      }
    }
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
        Component term = model.layout.terms().get(track);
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
