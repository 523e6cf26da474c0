package org.dglmppm.additive.mcmc.moves;

import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.dglmppm.additive.mcmc.proposal.ParameterProposals;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.View;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.MoveList;

/**
 * What a move is built from.
 *
 * @param view the one on which a move within an update works; for others, the whole
 * @param nested builds the moves of some stages, to be made within an update of a view
 */
public record MoveContext(
    Views views,
    View view,
    Supplier<Tuning> tuning,
    SplittableRandom random,
    BiFunction<View, Set<Stage>, MoveList> nested) {
  public ChainState state() {
    return views.state;
  }

  public AdditiveModel model() {
    return views.state.model;
  }

  /** Proposes a new coordinate for one parameter of some values. */
  public ParameterProposals.Step propose(int parameter, Values values) {
    return tuning.get().proposals().propose(parameter, values.coordinates[parameter], random);
  }

  /**
   * Makes one Metropolis step on a parameter, if it is unknown, given its conditional log density.
   * Takes and returns that of the state.
   */
  public double step(
      int parameter, double current, ToDoubleFunction<Values> logDensity, Metropolis rule) {
    ChainState state = state();
    if (!state.model.prior(parameter).isSampled()) {
      return current;
    }
    ParameterProposals.Step step = propose(parameter, state.values);
    Values moved = state.values.with(parameter, step.coordinate());
    double proposed = logDensity.applyAsDouble(moved);
    if (!rule.accepts(step.logOdds() + proposed - current)) {
      return current;
    }
    state.values = moved;
    return proposed;
  }
}
