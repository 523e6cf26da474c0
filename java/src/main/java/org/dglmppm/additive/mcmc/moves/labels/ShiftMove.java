package org.dglmppm.additive.mcmc.moves.labels;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.Block;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.data.Steps;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;

/** Moves a break at which several things jump, which moving them one by one would tear apart. */
public final class ShiftMove implements Move {
  /** Shifts are of 1 to this many steps, the short ones more often. */
  private static final double FARTHEST = 8;

  private final Block block;
  private final Labels labels;
  private final Steps steps;
  private final SplittableRandom random;

  public ShiftMove(MoveContext context) {
    block = context.view().block;
    random = context.random();
    labels = block.labels;
    steps = block.frame.model.steps;
  }

  @Override
  public void apply(Metropolis rule) {
    int site = -1;
    int seen = 0;
    for (int t = labels.nextMark(block.firstSite); t < block.limit; t = labels.nextMark(t + 1)) {
      if (labels.jumps[t] > 1 && random.nextInt(++seen) == 0) {
        site = t;
      }
    }
    if (site < 0 || !isMovable(site)) {
      return;
    }
    int distance = (int) Math.pow(FARTHEST + 1, random.nextDouble());
    int step = steps.of(site) + (random.nextBoolean() ? distance : -distance);
    int target = steps.first(Math.max(0, Math.min(steps.count(), step)));
    if (target < Math.max(block.firstSite, labels.previousBreak(site) + 1)
        || target >= Math.min(block.limit, labels.nextBreak(site))) {
      return;
    }
    double before = block.logPosterior();
    move(site, target);
    if (!rule.accepts(block.logPosterior() - before)) {
      move(target, site);
    }
  }

  /** Known breaks stay, and so do jumps of terms that the frame holds still. */
  private boolean isMovable(int site) {
    for (int track = block.frame.terms.size(); track < labels.varianceTrack; track++) {
      if (labels.tracks[track][site] != 0) {
        return false;
      }
    }
    // The filter cannot see a change in the share of structural zeros.
    AdditiveModel model = block.frame.model;
    return !model.isKnown(site)
        && (model.isNormal() || labels.tracks[labels.varianceTrack][site] == 0);
  }

  private void move(int site, int target) {
    if (labels.tracks[labels.varianceTrack][site] != 0) {
      double taken = labels.scale[target < site ? site : site - 1];
      Arrays.fill(labels.scale, Math.min(site, target), Math.max(site, target), taken);
    }
    for (int track = 0; track <= labels.varianceTrack; track++) {
      block.set(track, target, labels.tracks[track][site]);
      block.set(track, site, 0);
    }
  }
}
