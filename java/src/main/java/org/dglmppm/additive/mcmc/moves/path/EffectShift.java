package org.dglmppm.additive.mcmc.moves.path;

import java.util.function.ToDoubleFunction;
import org.dglmppm.additive.kalman.PatternShift;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.moves.parameters.SeasonShapes;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;

/**
 * Shifts the whole path of covariates that repeat, and moves one season's amplitude with that shift
 * integrated out. A faint season's coefficients and amplitude would otherwise hold each other
 * still.
 */
public final class EffectShift implements Move {
  private final MoveContext context;
  private final PatternShift shift;
  private final int[] seasons;

  public EffectShift(MoveContext context) {
    this.context = context;
    shift = new PatternShift(context.views().whole.frame);
    seasons = SeasonShapes.seasons(context.model());
  }

  @Override
  public void apply(Metropolis rule) {
    Views views = context.views();
    ChainState state = views.state;
    Values before = state.values;
    views.whole.use(before);
    shift.read(state.path, state.predictors);
    if (seasons.length > 0) {
      ToDoubleFunction<Values> density = values -> shift.logEvidence(values.start(), state.path);
      int season = seasons[context.random().nextInt(seasons.length)];
      context.step(
          AdditiveModel.parameter(season, AdditiveModel.AMPLITUDE),
          density.applyAsDouble(before),
          density,
          rule);
      views.whole.use(state.values);
    }
    if (shift.draw(state.path, state.predictors, context.random(), views.proposed)
        && isAccepted(views, rule)) {
      shift.apply(state.path);
      System.arraycopy(views.proposed, 0, state.predictors, 0, state.predictors.length);
    } else {
      state.values = before;
    }
  }

  private static boolean isAccepted(Views views, Metropolis rule) {
    if (views.approximation == null) {
      rule.countGibbsDraw();
      return true;
    }
    double oldError = views.approximation.judge(views.state.predictors).logError();
    return rule.accepts(views.approximation.judge(views.proposed).logError() - oldError);
  }
}
