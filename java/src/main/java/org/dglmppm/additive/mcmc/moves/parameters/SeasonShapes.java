package org.dglmppm.additive.mcmc.moves.parameters;

import static org.dglmppm.additive.model.AdditiveModel.AMPLITUDE;
import static org.dglmppm.additive.model.AdditiveModel.DECAY;
import static org.dglmppm.additive.model.AdditiveModel.DRIFT;
import static org.dglmppm.additive.model.AdditiveModel.parameter;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Fast;

/** Updates each season's amplitude and decay, given its first coefficients. */
public final class SeasonShapes implements Move {
  /** The two are correlated, and so are moved in turn. */
  private static final int TRIES = 5;

  private final MoveContext context;
  private final ChainState state;
  private final double[] start;
  private final int[] seasons;

  public SeasonShapes(MoveContext context) {
    this.context = context;
    state = context.state();
    start = state.model.start(state.model.layout.dimension());
    seasons = seasons(state.model);
  }

  /** Returns the terms whose amplitude is unknown, and whose first values are independent. */
  public static int[] seasons(AdditiveModel model) {
    List<Component> terms = model.layout.terms();
    return IntStream.range(0, terms.size())
        .filter(i -> model.prior(parameter(i, AMPLITUDE)).isSampled())
        .filter(
            i ->
                IntStream.rangeClosed(terms.get(i).from(), terms.get(i).to())
                    .allMatch(model::startsApart))
        .toArray();
  }

  @Override
  public void apply(Metropolis rule) {
    for (int index : seasons) {
      ToDoubleFunction<Values> density = values -> logDensity(index, values);
      double current = density.applyAsDouble(state.values);
      // The decay also shares out any drift, so a drifting path would pin it down.
      boolean drifts = state.values.get(parameter(index, DRIFT)) > 0;
      for (int i = 0; i < TRIES; i += drifts ? 2 : 1) {
        current =
            context.step(parameter(index, i % 2 == 0 ? AMPLITUDE : DECAY), current, density, rule);
      }
    }
  }

  private double logDensity(int index, Values values) {
    Component term = state.model.layout.terms().get(index);
    int d = state.model.layout.dimension();
    double total = 0;
    for (int j = term.from(); j < term.to(); j++) {
      double shrunk = values.shrunkVariance(index, j);
      double variance = shrunk > 0 ? shrunk : start[d * (j + 1) + j];
      double gap = state.path[j] - start[j];
      total -= 0.5 * (Fast.log(variance) + gap * gap / variance);
    }
    return total;
  }
}
