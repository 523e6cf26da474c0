package org.dglmppm.additive.mcmc.moves.parameters;

import static org.dglmppm.additive.model.AdditiveModel.RATE;
import static org.dglmppm.additive.model.AdditiveModel.REGULARITY;

import java.util.function.ToDoubleFunction;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.prior.Prior;

/** Updates the rate and the regularity of the breaks, given where they are. */
public record BreakRates(MoveContext context) implements Move {
  private static final int[] PARAMETERS = {RATE, REGULARITY, RATE};

  @Override
  public void apply(Metropolis rule) {
    ChainState state = context.state();
    AdditiveModel model = state.model;
    int[] breaks = model.steps.ofAll(state.labels.breaks());
    int n = model.steps.count();
    ToDoubleFunction<Values> logPartition =
        values -> new Renewal(model, values).logPartition(breaks, n);
    double current = logPartition.applyAsDouble(state.values);
    for (int parameter : PARAMETERS) {
      current = context.step(parameter, current, logPartition, rule);
    }
    Prior prior = model.prior(RATE);
    if (prior.isSampled()) {
      // Overrelaxation, so that the next breaks do not follow the last.
      double old = state.values.coordinates[RATE];
      double reflected =
          2 * prior.coordinate(new Renewal(model, state.values).likeliestRate(breaks, n)) - old;
      Values moved = state.values.with(RATE, reflected);
      double logOdds = prior.logDensity(reflected) - prior.logDensity(old);
      if (rule.accepts(logOdds + logPartition.applyAsDouble(moved) - current)) {
        state.values = moved;
      }
    }
  }
}
