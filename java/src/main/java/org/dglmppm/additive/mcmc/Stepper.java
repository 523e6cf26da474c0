package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.PatternShift;
import org.dglmppm.additive.kalman.Sites.Verdict;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;

/**
 * Steps for the whole series. Parameters and labels move with the state integrated out, and a path
 * is then drawn. In the Normal family that is exact; elsewhere it is a proposal made under {@link
 * StandIns}, which the true likelihood accepts or rejects.
 */
final class Stepper {
  /** What a step renews besides its parameters. */
  enum Renews {
    LABELS_AND_PATH,
    PATH,
    PATH_IF_MOVED,
    PATH_IF_TOGGLED
  }

  /** Some proposals are much more timid, which frees a chain from where the stand-ins fit badly. */
  private static final double TIMID_SHARE = 0.03;

  /** Whether the boldness is still being tuned. */
  boolean learning;

  /** The Normal log-likelihood with any covariates held, if known for the state; or else NaN. */
  double heldLogLikelihood = Double.NaN;

  private final ChainState state;
  private final Tuning tuning;
  private final StandIns standIns;
  private final SplittableRandom random;
  private final double[] proposed;
  private final Turns sweeps;

  /** {@code standIns} is null in the Normal family; {@code proposed} is scratch for predictors. */
  Stepper(
      ChainState state,
      Tuning tuning,
      StandIns standIns,
      double[] proposed,
      SplittableRandom random) {
    this.state = state;
    this.tuning = tuning;
    this.standIns = standIns;
    this.proposed = proposed;
    this.random = random;
    sweeps = new Turns(random);
  }

  void step(ScaleMoves moves, int[] parameters, Renews renews) {
    if (standIns == null) {
      stepExactly(moves, parameters, renews);
    } else {
      double boldness = tuning.boldness() * (random.nextDouble() < TIMID_SHARE ? 0.1 : 1);
      propose(moves, parameters, renews, boldness);
    }
  }

  private void stepExactly(ScaleMoves moves, int[] parameters, Renews renews) {
    View view = moves.view;
    Values before = state.values;
    boolean holds = view.frame.d == state.model.layout.first();
    moves.run(parameters, holds ? heldLogLikelihood : Double.NaN);
    if (!canStay(renews, before, moves)) {
      sweep(view, drawsSweep(view, renews) ? 1 : 0, false);
      double found = draw(view, 0);
      heldLogLikelihood = holds ? found : Double.NaN;
      view.keepPath(proposed);
    }
  }

  /** Outside the Normal family, renews this share of the blocks and of the path's variance. */
  void propose(ScaleMoves moves, int[] parameters, Renews renews, double boldness) {
    View view = moves.view;
    double share = drawsSweep(view, renews) ? boldness : 0;
    Values before = state.values;
    Verdict old = standIns.verdict();
    view.use(before);
    boolean liftsLater = renews == Renews.PATH_IF_MOVED;
    double known = boldness < 1 && !liftsLater ? view.lift() : Double.NaN;
    // The two orders are each other's time reversal.
    boolean forward = random.nextBoolean();
    boolean swept = forward && sweep(view, share, true);
    moves.run(parameters, swept ? Double.NaN : known);
    if (canStay(renews, before, moves)) {
      return;
    }
    if (boldness < 1 && liftsLater) {
      view.use(before);
      view.lift();
      view.use(state.values);
    }
    if (!forward) {
      sweep(view, share, false);
    }
    draw(view, Math.sqrt(1 - boldness));
    double logRatio = decide(old, () -> view.keepPath(proposed), before);
    if (learning && renews == Renews.LABELS_AND_PATH && boldness == tuning.boldness()) {
      tuning.observeProposal(logRatio);
    }
  }

  /** Shifts the whole path of covariates that repeat, and moves a season's amplitude with it. */
  void shift(View whole, PatternShift shift, SeasonShapes seasonShapes) {
    Values before = state.values;
    whole.use(before);
    shift.read(state.path, state.predictors);
    seasonShapes.runBefore(shift, tuning.archive);
    whole.use(state.values);
    drawShift(shift, before);
  }

  /**
   * Draws what a shift has on offer, and returns whether there was anything to draw. Outside the
   * Normal family, a rejection puts back the labels and these values.
   */
  boolean drawShift(PatternShift shift, Values before) {
    if (!shift.draw(state.path, state.predictors, random, proposed)) {
      return false;
    }
    Runnable keep =
        () -> {
          shift.apply(state.path);
          System.arraycopy(proposed, 0, state.predictors, 0, proposed.length);
          heldLogLikelihood = Double.NaN;
        };
    if (standIns == null) {
      keep.run();
    } else {
      decide(standIns.verdict(), keep, before);
    }
    return true;
  }

  private boolean drawsSweep(View view, Renews renews) {
    return renews == Renews.LABELS_AND_PATH
        && sweeps.isDue(tuning.sweepShare(view.frame.terms.size()));
  }

  private boolean canStay(Renews renews, Values before, ScaleMoves moves) {
    return renews == Renews.PATH_IF_TOGGLED
        ? !moves.toggled
        : renews == Renews.PATH_IF_MOVED && state.values.filtersLike(before);
  }

  /** Keeps or undoes all of a proposal, and returns its log ratio. */
  private double decide(Verdict old, Runnable keep, Values before) {
    int n = proposed.length;
    Verdict verdict = standIns.judge(proposed, 0, n);
    double logRatio = verdict.logError() - old.logError();
    if (Variates.logUniform(random) < logRatio) {
      standIns.accept(0, n, verdict);
      keep.run();
    } else {
      standIns.reject(0, n);
      state.values = before;
    }
    return logRatio;
  }

  private boolean sweep(View view, double share, boolean forward) {
    if (share > 0) {
      int length = tuning.blockLength(view.frame.d, random);
      view.sweep.run(
          state.prior(), new Sweep.Plan(length, share, tuning.sideMoves(), false, forward));
    }
    return share > 0;
  }

  /** Draws a path into {@code proposed}, and returns the log-likelihood found on the way. */
  private double draw(View view, double memory) {
    return view.sampler.draw(0, proposed.length, view.frame.start(), memory, proposed);
  }
}
