package org.dglmppm.additive.mcmc.moves.parameters;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.prior.Prior;

/**
 * Differential evolution (ter Braak and Vrugt, 2008): the parameters of the level, slope and noise
 * step together along the difference of two warm-up draws. That follows their ridges and, where the
 * draws are of different modes, can cross between those.
 */
public final class DifferentialEvolution implements Move {
  private final MoveContext context;
  private final int[] parameters;

  public DifferentialEvolution(MoveContext context) {
    this.context = context;
    AdditiveModel model = context.model();
    boolean all = context.view().frame.scope == Frame.Scope.ALL;
    parameters =
        Stream.of(
                ParameterMove.ofCore(model),
                all ? ParameterMove.ofEffects(model, true) : new int[0],
                all ? ParameterMove.ofEffects(model, false) : new int[0])
            .flatMapToInt(Arrays::stream)
            .distinct()
            .toArray();
  }

  @Override
  public void apply(Metropolis rule) {
    List<double[]> points = context.tuning().get().proposals().points;
    if (points.isEmpty()) {
      return;
    }
    ChainState state = context.state();
    SplittableRandom random = context.random();
    double[] one = points.get(random.nextInt(points.size()));
    double[] other = points.get(random.nextInt(points.size()));
    double reach = random.nextBoolean() ? 1 : random.nextDouble();
    double[] coordinates = state.values.coordinates.clone();
    double logRatio = -context.view().logLikelihood(state.values);
    for (int i : parameters) {
      Prior prior = state.model.prior(i);
      logRatio -= prior.logDensity(coordinates[i]);
      coordinates[i] += reach * (one[i] - other[i]);
      logRatio += prior.logDensity(coordinates[i]);
    }
    Values moved = state.values.at(coordinates);
    if (logRatio > Double.NEGATIVE_INFINITY
        && rule.accepts(logRatio + context.view().logLikelihood(moved))) {
      state.values = moved;
    }
  }
}
