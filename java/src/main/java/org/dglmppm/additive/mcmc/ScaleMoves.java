package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.CORRELATED_SD;
import static org.dglmppm.additive.model.AdditiveModel.CORRELATION;
import static org.dglmppm.additive.model.AdditiveModel.DISPERSION;
import static org.dglmppm.additive.model.AdditiveModel.JUMP;
import static org.dglmppm.additive.model.AdditiveModel.SLOPE_JUMP;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;

/**
 * Metropolis-Hastings moves on the parameters that the filter uses, with the free part of the state
 * integrated out. They come in random order, so together they are reversible.
 */
final class ScaleMoves {
  // In a list of moves, these stand for those that change several parameters at once.
  private static final int JOINT = -1;
  private static final int READING = -2;
  private static final int VARIANCE = -3;

  private final View view;
  private final ChainState state;
  private final AdditiveModel model;
  private final Tuning tuning;
  private final SplittableRandom random;
  private final VarianceToggle toggle;
  private final int[] rivals;
  private double logLikelihood;

  ScaleMoves(View view, Tuning tuning, SplittableRandom random) {
    this.view = view;
    this.tuning = tuning;
    this.random = random;
    state = view.state;
    model = state.model;
    toggle = model.isOff(AdditiveModel.VARIANCE_SHARE) ? null : new VarianceToggle(view, random);
    int coreTerms = model.layout.termAt(Layout.LEVEL) + (model.layout.hasSlope() ? 2 : 1);
    rivals =
        Arrays.stream(moves(model, AdditiveModel.parameter(coreTerms, 0)))
            .filter(i -> i >= 0)
            .toArray();
  }

  /** Returns the moves of the parameters before {@code boundary}, singly and together. */
  static int[] moves(AdditiveModel model, int boundary) {
    IntStream single =
        Arrays.stream(model.sampled)
            .filter(i -> i >= DISPERSION && i < boundary && i != JUMP && i != SLOPE_JUMP);
    return IntStream.concat(single, IntStream.of(JOINT, READING, VARIANCE)).toArray();
  }

  /**
   * Makes each of these moves once.
   *
   * @param known the current log-likelihood, or NaN
   */
  void run(int[] moves, double known) {
    logLikelihood = known;
    int[] order = moves.clone();
    for (int left = order.length; left > 0; left--) {
      int pick = random.nextInt(left);
      int move = order[pick];
      order[pick] = order[left - 1];
      if (isBarred(move)) {
        continue;
      }
      if (move == JOINT) {
        moveJointly(tuning.archive);
      } else if (move == VARIANCE) {
        logLikelihood = toggle == null ? logLikelihood : toggle.run(logLikelihood);
      } else if (move == READING) {
        changeReading(tuning.readings);
      } else {
        moveOne(move, tuning.archive);
      }
    }
    view.use(state.values);
  }

  /** Held jumps depend on the jump size and the correlation in a way that the filter cannot see. */
  private boolean isBarred(int move) {
    boolean touchesJumps = move < 0 || move == CORRELATION || move == CORRELATED_SD;
    if (tuning.stepsOnly && Scout.applies(model)) {
      return touchesJumps || move == AdditiveModel.parameter(0, AdditiveModel.DRIFT);
    }
    for (int track = view.frame.terms.size(); track < state.labels.varianceTrack; track++) {
      if (touchesJumps && state.labels.count(track) > 0) {
        return true;
      }
    }
    return false;
  }

  private void moveOne(int parameter, Archive archive) {
    double old = state.values.coordinates[parameter];
    Archive.Step step = archive.propose(parameter, old, random);
    Values moved = state.values.with(parameter, step.coordinate());
    double logRatio =
        step.logOdds()
            + model.prior(parameter).logDensity(step.coordinate())
            - model.prior(parameter).logDensity(old);
    decide(moved, logRatio, moved.filtersLike(state.values));
  }

  /** Differential evolution: a step along the difference of two warm-up draws. */
  private void moveJointly(Archive archive) {
    if (archive.isEmpty()) {
      return;
    }
    double[] one = archive.point(random);
    double[] other = archive.point(random);
    double reach = 0.2 + 0.8 * random.nextDouble();
    Values moved = state.values;
    double logRatio = 0;
    for (int i : rivals) {
      double old = state.values.coordinates[i];
      moved = moved.with(i, old + reach * (one[i] - other[i]));
      logRatio += model.prior(i).logDensity(moved.coordinates[i]) - model.prior(i).logDensity(old);
    }
    decide(moved, logRatio, moved.filtersLike(state.values));
  }

  /** Proposes all of the level's jumps afresh, with the parameters that compete with them. */
  private void changeReading(Readings readings) {
    if (readings == null) {
      return;
    }
    Values old = state.values;
    int[] jumps = levelJumps();
    double logRatio = readings.logDensity(old.coordinates, jumps);
    if (logRatio == Double.NEGATIVE_INFINITY) {
      return;
    }
    Readings.Proposal proposal = readings.propose(old.coordinates, random);
    Values moved = new Values(model, proposal.coordinates());
    if (Double.isNaN(logLikelihood)) {
      logLikelihood = view.logLikelihood(old);
    }
    logRatio -= proposal.logDensity() + logPrior(old, readings);
    replace(jumps, proposal.jumps());
    decide(moved, logRatio + logPrior(moved, readings), false);
    if (state.values != moved) {
      replace(proposal.jumps(), jumps);
    }
  }

  private double logPrior(Values values, Readings readings) {
    double total = new LabelPrior(model, values).logJumps(state.labels);
    for (int j : readings.parameters) {
      total += model.prior(j).logDensity(values.coordinates[j]);
    }
    return total;
  }

  /** Returns the level's jumps as {@link RunLengths} codes them. */
  private int[] levelJumps() {
    int[] codes = new int[state.labels.count(0)];
    int next = codes.length;
    for (int site : state.labels.breaks()) {
      if (state.labels.tracks[0][site] != 0) {
        codes[--next] = (site << 3) + state.labels.tracks[0][site];
      }
    }
    return codes;
  }

  private void replace(int[] removed, int[] added) {
    for (int code : removed) {
      state.labels.set(0, code >> 3, 0);
    }
    for (int code : added) {
      state.labels.set(0, code >> 3, code & 7);
    }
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
