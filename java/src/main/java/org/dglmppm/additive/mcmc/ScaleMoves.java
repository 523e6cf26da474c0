package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.CORRELATED_SD;
import static org.dglmppm.additive.model.AdditiveModel.CORRELATION;
import static org.dglmppm.additive.model.AdditiveModel.DISPERSION;
import static org.dglmppm.additive.model.AdditiveModel.JUMP;
import static org.dglmppm.additive.model.AdditiveModel.SLOPE_JUMP;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;

/**
 * Metropolis-Hastings moves on the parameters that the filter uses, with the free part of the state
 * integrated out. They come in random order, so together they are reversible.
 */
final class ScaleMoves {
  // In a list of moves, these stand for those that change more than one parameter.
  private static final int JOINT = -1;
  private static final int READING = -2;
  private static final int VARIANCE = -3;
  static final int ADD_EFFECT = -4;
  static final int REMOVE_EFFECT = -5;
  static final int TRADE_EFFECT = -6;

  /** Whether the last move of an effect's jumps was accepted. */
  boolean toggled;

  final EffectToggle effects;
  final View view;
  private final ReadingMove reading;
  private final SeasonShapes seasonShapes;
  private final FaintDrifts faintDrifts;
  private final ChainState state;
  private final AdditiveModel model;
  private final Tuning tuning;
  private final SplittableRandom random;
  private final VarianceToggle toggle;
  private final Turns toggles;
  private final int[] rivals;
  private double logLikelihood;

  ScaleMoves(
      View view,
      Tuning tuning,
      SeasonShapes seasonShapes,
      FaintDrifts faintDrifts,
      SplittableRandom random) {
    this.faintDrifts = faintDrifts;
    this.view = view;
    this.seasonShapes = seasonShapes;
    this.tuning = tuning;
    this.random = random;
    state = view.state;
    model = state.model;
    toggle = model.isOff(AdditiveModel.VARIANCE_SHARE) ? null : new VarianceToggle(view, random);
    toggles = new Turns(random);
    effects = new EffectToggle(view, random);
    reading = new ReadingMove(view, random);
    int coreTerms = model.layout.termAt(Layout.LEVEL) + (model.layout.hasSlope() ? 2 : 1);
    rivals =
        Arrays.stream(moves(model, AdditiveModel.parameter(coreTerms, 0)))
            .filter(i -> i >= 0)
            .distinct()
            .toArray();
  }

  /** Returns the moves of the parameters before {@code boundary}, singly and together. */
  static int[] moves(AdditiveModel model, int boundary) {
    IntStream single =
        Arrays.stream(model.sampled)
            .filter(i -> i >= DISPERSION && i < boundary && i != JUMP && i != SLOPE_JUMP);
    // Whether the level drifts is the slowest to settle, and a try is one pass of a fast filter.
    int drift = AdditiveModel.parameter(0, AdditiveModel.DRIFT);
    IntStream repeated = single.flatMap(i -> i == drift ? IntStream.of(i, i) : IntStream.of(i));
    return IntStream.concat(repeated, IntStream.of(JOINT, READING, VARIANCE)).toArray();
  }

  /**
   * Makes each of these moves once.
   *
   * @param known the filter's current log-likelihood, or NaN
   */
  void run(int[] moves, double known) {
    logLikelihood = known + view.logHeldJumps(state.values);
    int[] order = moves.clone();
    for (int left = order.length; left > 0; left--) {
      int pick = random.nextInt(left);
      int move = order[pick];
      order[pick] = order[left - 1];
      if (isBarred(move) || seasonShapes.covers(move)) {
        continue;
      }
      if (move == JOINT) {
        moveJointly(tuning.archive);
      } else if (move == VARIANCE) {
        for (int i = toggle == null ? 0 : toggles.count(tuning.varianceToggles()); i > 0; i--) {
          logLikelihood = toggle.run(tuning.varianceSites, logLikelihood);
        }
      } else if (move == READING) {
        logLikelihood =
            tuning.readings == null ? logLikelihood : reading.run(tuning.readings, logLikelihood);
      } else if (move <= ADD_EFFECT) {
        moveEffect(move);
      } else {
        moveOne(move, tuning.archive);
      }
    }
    view.use(state.values);
  }

  private boolean isBarred(int move) {
    boolean loosens =
        (move < 0 && move > ADD_EFFECT)
            || (move == CORRELATION && model.hasOneNoise())
            || move == CORRELATED_SD
            || move == AdditiveModel.parameter(0, AdditiveModel.DRIFT);
    return tuning.stepsOnly && loosens && Scout.applies(model);
  }

  private void moveEffect(int move) {
    int before = state.effectJumps();
    List<EffectLaw> laws = tuning.effectLaws;
    logLikelihood =
        move == TRADE_EFFECT
            ? effects.trade(laws.get(random.nextInt(laws.size())), logLikelihood)
            : effects.run(move == ADD_EFFECT, logLikelihood);
    toggled = state.effectJumps() != before;
  }

  private void moveOne(int parameter, Archive archive) {
    double old = state.values.coordinates[parameter];
    double shift = parameter == DISPERSION ? state.typicalShift() : 0;
    Archive.Step step = archive.propose(parameter, old, shift, random);
    Values moved = state.values.with(parameter, step.coordinate());
    if (parameter == AdditiveModel.parameter(0, AdditiveModel.DRIFT) && random.nextBoolean()) {
      LeanHold held = LeanHold.of(model, state.values, moved);
      decide(held.values(), step.logOdds() + held.logOdds(), moved.filtersLike(state.values));
    } else if (!faintDrifts.spares(parameter, moved, tuning.seasons.filterShare())) {
      decide(moved, step.logOdds(), moved.filtersLike(state.values));
    }
  }

  /** Differential evolution: a step along the difference of two warm-up draws. */
  private void moveJointly(Archive archive) {
    if (archive.isEmpty()) {
      return;
    }
    double[] one = archive.point(random);
    double[] other = archive.point(random);
    double reach = 0.2 + 0.8 * random.nextDouble();
    double[] coordinates = state.values.coordinates.clone();
    double logRatio = 0;
    for (int i : rivals) {
      double old = coordinates[i];
      coordinates[i] += reach * (one[i] - other[i]);
      logRatio += model.prior(i).logDensity(coordinates[i]) - model.prior(i).logDensity(old);
    }
    Values moved = state.values.at(coordinates);
    decide(moved, logRatio, moved.filtersLike(state.values));
  }

  private void decide(Values moved, double logRatio, boolean sameLikelihood) {
    double needed = Variates.logUniform(random) - logRatio;
    if (sameLikelihood) {
      state.values = needed < 0 ? moved : state.values;
    } else if (needed < Double.POSITIVE_INFINITY) {
      if (Double.isNaN(logLikelihood)) {
        logLikelihood = view.logLikelihood(state.values);
      }
      double proposed = view.logLikelihood(moved);
      if (needed < proposed - logLikelihood) {
        state.values = moved;
        logLikelihood = proposed;
      }
    }
  }
}
