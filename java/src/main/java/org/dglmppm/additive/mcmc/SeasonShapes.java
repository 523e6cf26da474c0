package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.AMPLITUDE;
import static org.dglmppm.additive.model.AdditiveModel.DECAY;
import static org.dglmppm.additive.model.AdditiveModel.DRIFT;
import static org.dglmppm.additive.model.AdditiveModel.parameter;

import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.dglmppm.additive.kalman.PatternShift;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Term;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Variates;

/** Updates a season's amplitude and decay with no filtering. */
final class SeasonShapes {
  /** The two are correlated, and so are moved in turn. */
  private static final int TRIES = 5;

  private final ChainState state;
  private final AdditiveModel model;
  private final SplittableRandom random;
  private final double[] start;
  private final int[] seasons;
  private final boolean shifted;

  /** {@code shifted} says whether the chain also calls {@link #runBefore}. */
  SeasonShapes(ChainState state, boolean shifted, SplittableRandom random) {
    this.shifted = shifted;
    this.state = state;
    this.random = random;
    model = state.model;
    start = model.start(model.layout.dimension());
    seasons = IntStream.range(0, model.layout.terms().size()).filter(this::applies).toArray();
  }

  private boolean applies(int index) {
    Term term = model.layout.terms().get(index);
    return model.prior(parameter(index, AMPLITUDE)).isSampled()
        && IntStream.rangeClosed(term.from(), term.to()).allMatch(model::startsApart);
  }

  /** Whether these moves are enough for a parameter, in the present state. */
  boolean covers(int parameter) {
    for (int index : seasons) {
      if ((parameter == parameter(index, AMPLITUDE) && shifted)
          || (parameter == parameter(index, DECAY) && isStill(index))) {
        return true;
      }
    }
    return false;
  }

  /** The decay also shares out any drift, so a drifting path would pin it down. */
  private boolean isStill(int index) {
    return state.values.get(parameter(index, DRIFT)) == 0;
  }

  /** Moves them given the season's first coefficients. */
  void run(Archive archive) {
    for (int index : seasons) {
      ToDoubleFunction<Values> density = values -> logDensity(index, values, state.path);
      double current = density.applyAsDouble(state.values);
      for (int i = 0; i < (isStill(index) ? TRIES : 1); i++) {
        current = move(parameter(index, i % 2 == 0 ? AMPLITUDE : DECAY), current, density, archive);
      }
    }
  }

  /**
   * Moves one amplitude with a shift integrated out, which must be drawn next. A faint season's
   * coefficients and amplitude would otherwise hold each other still.
   */
  void runBefore(PatternShift shift, Archive archive) {
    if (seasons.length > 0) {
      ToDoubleFunction<Values> density = values -> shift.logEvidence(values.start(), state.path);
      int index = seasons[random.nextInt(seasons.length)];
      move(parameter(index, AMPLITUDE), density.applyAsDouble(state.values), density, archive);
    }
  }

  private double move(
      int parameter, double current, ToDoubleFunction<Values> density, Archive archive) {
    if (model.prior(parameter).isSampled()) {
      Archive.Step step = archive.propose(parameter, state.values.coordinates[parameter], random);
      Values moved = state.values.with(parameter, step.coordinate());
      double proposed = density.applyAsDouble(moved);
      if (Variates.logUniform(random) < proposed - current + step.logOdds()) {
        state.values = moved;
        return proposed;
      }
    }
    return current;
  }

  double firstMean(int position) {
    return start[position];
  }

  double firstVariance(int index, int position, Values values) {
    double shrunk = values.shrunkVariance(index, position);
    return shrunk > 0 ? shrunk : start[model.layout.dimension() * (position + 1) + position];
  }

  /** Returns the log prior of a season's coefficients in a first state. */
  double logDensity(int index, Values values, double[] first) {
    Term term = model.layout.terms().get(index);
    double total = 0;
    for (int j = term.from(); j < term.to(); j++) {
      double variance = firstVariance(index, j, values);
      double gap = first[j] - firstMean(j);
      total -= 0.5 * (Fast.log(variance) + gap * gap / variance);
    }
    return total;
  }
}
