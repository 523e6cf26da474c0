package org.dglmppm.additive.mcmc.moves.zeros;

import static org.dglmppm.additive.model.AdditiveModel.DISPERSION;
import static org.dglmppm.additive.model.AdditiveModel.ZEROS;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.proposal.ParameterProposals;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;

/**
 * Moves the share of structural zeros, given the path but for its height. Where counts are small
 * the data fix little more than their mean and variance, so the level and the dispersion may move
 * along.
 */
public final class ZeroShare implements Move {
  private final MoveContext context;
  private final ChainState state;
  private final AdditiveModel model;
  private final SplittableRandom random;

  public ZeroShare(MoveContext context) {
    this.context = context;
    state = context.state();
    model = state.model;
    random = context.random();
  }

  @Override
  public void apply(Metropolis rule) {
    Values old = state.values;
    ParameterProposals.Step step = context.propose(ZEROS, old);
    Values moved = old.with(ZEROS, step.coordinate());
    double logRatio = step.logOdds();
    if (model.prior(DISPERSION).isSampled() && random.nextBoolean()) {
      step = context.propose(DISPERSION, old);
      moved = moved.with(DISPERSION, step.coordinate());
      logRatio += step.logOdds();
    }
    if ((moved.zeroOdds == 0) != (old.zeroOdds == 0)) {
      logRatio +=
          new LabelPrior(model, moved, state.prior().renewal).logJumps(state.labels)
              - state.prior().logJumps(state.labels);
    }
    double[] start = model.start(1);
    double shift =
        model.startsApart(1) && start[1] > 0
            ? random.nextDouble() * (old.logCounted(1) - moved.logCounted(1))
            : 0;
    double[] predictors = shift == 0 ? state.predictors : context.views().proposed;
    if (shift != 0) {
      Arrays.setAll(predictors, t -> state.predictors[t] + shift);
      logRatio -= shift * (state.path[Layout.LEVEL] - start[0] + shift / 2) / start[1];
    }
    if (logRatio > Double.NEGATIVE_INFINITY
        && rule.accepts(logRatio + context.views().approximation.logGainAt(moved, predictors))) {
      state.values = moved;
      for (int t = 0; shift != 0 && t < predictors.length; t++) {
        state.predictors[t] = predictors[t];
        state.path[t * model.layout.dimension() + Layout.LEVEL] += shift;
      }
    }
  }
}
