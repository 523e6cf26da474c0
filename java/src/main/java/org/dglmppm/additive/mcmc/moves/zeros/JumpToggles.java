package org.dglmppm.additive.mcmc.moves.zeros;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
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

  /** The steps at which zeros begin or end, where half of the new jumps are tried. */
  private final int[] edges;

  public JumpToggles(MoveContext context) {
    state = context.state();
    model = state.model;
    labels = state.labels;
    edits = new PathEdits(context.views());
    random = context.random();
    level = model.layout.terms().get(0);
    shocks = new double[model.layout.dimension()];
    IntPredicate isZero = step -> model.response.isZero(model.steps.first(step));
    edges =
        IntStream.range(1, model.steps.count())
            .filter(step -> isZero.test(step) != isZero.test(step - 1))
            .toArray();
  }

  private int drawStep() {
    boolean atEdge = edges.length > 0 && random.nextBoolean();
    return atEdge
        ? edges[random.nextInt(edges.length)]
        : 1 + random.nextInt(model.steps.count() - 1);
  }

  private double chanceOf(int step) {
    double anywhere = 1.0 / (model.steps.count() - 1);
    return edges.length == 0
        ? anywhere
        : (anywhere + (Arrays.binarySearch(edges, step) >= 0 ? 1.0 / edges.length : 0)) / 2;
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
    int site = birth ? model.steps.first(drawStep()) : labels.marked(0)[random.nextInt(count)];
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
        Math.log((birth ? count + 1.0 : count) * chanceOf(model.steps.of(site)))
            + SizeMixture.LEVEL.logProbability(size);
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
