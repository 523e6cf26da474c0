package org.dglmppm.additive.mcmc.moves.parameters;

import static org.dglmppm.additive.model.AdditiveModel.CORRELATED_SD;
import static org.dglmppm.additive.model.AdditiveModel.CORRELATION;
import static org.dglmppm.additive.model.AdditiveModel.DISPERSION;
import static org.dglmppm.additive.model.AdditiveModel.JUMP;
import static org.dglmppm.additive.model.AdditiveModel.SLOPE_JUMP;

import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.proposal.ParameterProposals;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;

/**
 * Metropolis steps on parameters that the filter uses, with the view's free part integrated out.
 */
public final class ParameterMove implements Move {
  private static final int LEVEL_DRIFT = AdditiveModel.parameter(0, AdditiveModel.DRIFT);

  private static final Set<Integer> GIVEN_THE_PATH =
      Set.of(JUMP, SLOPE_JUMP, AdditiveModel.POWER, AdditiveModel.ZEROS);

  private final MoveContext context;
  private final int[] parameters;
  private final int most;

  /** Each run moves up to {@code most} of these parameters, picked and ordered at random. */
  public ParameterMove(MoveContext context, int[] parameters, int most) {
    this.context = context;
    this.parameters = parameters;
    this.most = Math.min(most, parameters.length);
  }

  private static int firstOfEffects(AdditiveModel model) {
    long core =
        model.layout.terms().stream().filter(term -> term.from() < model.layout.first()).count();
    return AdditiveModel.parameter((int) core, 0);
  }

  /** Returns those of the level, slope and noise. The level's drift is slowest, and comes twice. */
  public static int[] ofCore(AdditiveModel model) {
    return Arrays.stream(model.sampled)
        .filter(i -> i >= DISPERSION && i < firstOfEffects(model))
        .filter(i -> !GIVEN_THE_PATH.contains(i))
        .flatMap(i -> i == LEVEL_DRIFT ? IntStream.of(i, i) : IntStream.of(i))
        .toArray();
  }

  /** Returns the effects' drifts, or else their amplitudes and decays. */
  public static int[] ofEffects(AdditiveModel model, boolean drifts) {
    int first = firstOfEffects(model);
    return Arrays.stream(model.sampled)
        .filter(i -> i >= first && AdditiveModel.kindOf(i) <= AdditiveModel.DECAY)
        .filter(i -> (AdditiveModel.kindOf(i) == AdditiveModel.DRIFT) == drifts)
        .toArray();
  }

  @Override
  public void apply(Metropolis rule) {
    for (int i = 0; i < most; i++) {
      int pick = context.random().nextInt(i, parameters.length);
      int parameter = parameters[pick];
      parameters[pick] = parameters[i];
      parameters[i] = parameter;
      if (!(context.tuning().get().stepsOnly() && competesWithSteps(parameter))) {
        move(parameter, rule);
      }
    }
  }

  private boolean competesWithSteps(int parameter) {
    return parameter == LEVEL_DRIFT
        || parameter == (context.model().hasOneNoise() ? CORRELATION : CORRELATED_SD);
  }

  private void move(int parameter, Metropolis rule) {
    ChainState state = context.state();
    Values old = state.values;
    double shift = parameter == DISPERSION ? state.typicalShift() : 0;
    ParameterProposals.Step step =
        context
            .tuning()
            .get()
            .proposals()
            .propose(parameter, old.coordinates[parameter], shift, context.random());
    Values moved = old.with(parameter, step.coordinate());
    double logRatio = step.logOdds();
    if (logRatio > Double.NEGATIVE_INFINITY && !moved.filtersLike(old)) {
      logRatio -= context.view().logLikelihood(old);
      logRatio += context.view().logLikelihood(moved);
    }
    if (rule.accepts(logRatio)) {
      state.values = moved;
    }
  }
}
