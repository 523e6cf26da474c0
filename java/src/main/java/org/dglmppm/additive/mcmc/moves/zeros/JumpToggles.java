package org.dglmppm.additive.mcmc.moves.zeros;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.moves.path.PathEdits;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;

/**
 * Adds or removes one jump of the level by the true likelihood, and moves the rest of the path with
 * it. Zeros can be structural or follow a plunge, and no one Gaussian approximation suits both.
 */
public final class JumpToggles implements Move {
  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final PathEdits edits;
  private final SplittableRandom random;
  private final Component level;
  private final double[] shocks;

  public JumpToggles(MoveContext context) {
    state = context.state();
    model = state.model;
    labels = state.labels;
    edits = new PathEdits(context.views());
    random = context.random();
    level = model.layout.terms().get(0);
    shocks = new double[model.layout.dimension()];
  }

  public static boolean applies(AdditiveModel model) {
    return model.hasZeros() && model.hasLevelJumps() && model.steps.count() > 1;
  }

  @Override
  public void apply(Metropolis rule) {
    int count = labels.count(0);
    boolean birth = random.nextBoolean();
    if (state.values.zeroOdds == 0 || (!birth && count == 0)) {
      return;
    }
    int sites = model.steps.count() - 1;
    int site =
        birth
            ? model.steps.first(1 + random.nextInt(sites))
            : labels.marked(0)[random.nextInt(count)];
    int old = labels.tracks[0][site];
    if (birth && old != 0) {
      return;
    }
    int size = birth ? SizeMixture.LEVEL.drawClass(random) : old;
    double rise =
        birth ? drawJump(size, 0, Double.POSITIVE_INFINITY) : -drawPresentJump(site, size);
    double logRatio = -state.prior().logLocal(labels, site, site + 1);
    labels.set(0, site, birth ? size : 0);
    logRatio += state.prior().logLocal(labels, site, site + 1);
    double logOffer =
        Math.log((birth ? count + 1.0 : count) / sites) + SizeMixture.LEVEL.logProbability(size);
    Arrays.fill(edits.changes, site, model.length(), rise);
    if (!edits.tryRows(site, model.length(), logRatio + (birth ? -logOffer : logOffer), rule)) {
      labels.set(0, site, old);
      return;
    }
    for (int t = site; t < model.length(); t++) {
      state.path[t * shocks.length + Layout.LEVEL] += rise;
    }
  }

  /** Draws the part of a shock that is its jump, the rest being drift. */
  private double drawPresentJump(int site, int size) {
    state.values.shocks(state.path, site, level, shocks);
    return drawJump(size, shocks[Layout.LEVEL], state.values.into(site).noise[Layout.LEVEL]);
  }

  /** Draws a jump of a class, given a reading of it that has this variance. */
  private double drawJump(int size, double reading, double noise) {
    double mean = state.values.jumpMean(level, size);
    double variance = state.values.jumpVariance(level, size);
    double gain = variance / (variance + noise);
    return mean
        + gain * (reading - mean)
        + Math.sqrt((1 - gain) * variance) * random.nextGaussian();
  }
}
