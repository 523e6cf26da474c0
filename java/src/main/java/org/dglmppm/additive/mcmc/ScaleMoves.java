package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.CORRELATED_SD;
import static org.dglmppm.additive.model.AdditiveModel.CORRELATION;
import static org.dglmppm.additive.model.AdditiveModel.DISPERSION;
import static org.dglmppm.additive.model.AdditiveModel.FADE;
import static org.dglmppm.additive.model.AdditiveModel.JUMP;
import static org.dglmppm.additive.model.AdditiveModel.SLOPE_JUMP;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;

/**
 * Metropolis-Hastings moves on the parameters that the filter uses, with the free part of the state
 * integrated out. They come in random order, so together they are reversible.
 */
final class ScaleMoves {
  /** In a list of moves, the one that shifts the noise, its correlation and the drift together. */
  static final int JOINT = -1;

  private final View view;
  private final ChainState state;
  private final AdditiveModel model;
  private final SplittableRandom random;
  private final int slopeTrack;
  private final int[] rivals;
  private double logLikelihood;

  ScaleMoves(View view, SplittableRandom random) {
    this.view = view;
    this.random = random;
    state = view.state;
    model = state.model;
    slopeTrack = model.layout.hasSlope() ? model.layout.termAt(Layout.SLOPE) : -1;
    int coreEnd = AdditiveModel.parameter(Math.max(slopeTrack, model.layout.termAt(0)) + 1, 0);
    rivals =
        Arrays.stream(model.sampled)
            .filter(i -> i >= DISPERSION && i < coreEnd && i != JUMP && i != SLOPE_JUMP)
            .toArray();
  }

  /**
   * Moves each of these parameters once.
   *
   * @param known the current log-likelihood, or NaN
   */
  void run(int[] parameters, double known, Archive archive) {
    logLikelihood = known;
    int[] order = parameters.clone();
    for (int left = order.length; left > 0; left--) {
      int pick = random.nextInt(left);
      int parameter = order[pick];
      order[pick] = order[left - 1];
      if (parameter == JOINT) {
        moveJointly(archive);
      } else if (isIdle(parameter)) {
        state.values = state.values.with(parameter, model.prior(parameter).draw(random));
      } else if (!(holdsJumps() && (parameter == JUMP || parameter == CORRELATION))) {
        moveOne(parameter, archive);
      }
    }
    view.use(state.values);
  }

  /** Whether nothing depends on a parameter just now, so that its posterior is its prior. */
  private boolean isIdle(int parameter) {
    int slopeJumps = slopeTrack < 0 ? 0 : state.labels.count(slopeTrack);
    return switch (parameter) {
      case CORRELATED_SD -> state.values.correlation == 0;
      case SLOPE_JUMP -> slopeJumps == 0;
      case JUMP -> jumpsFrom(0) == slopeJumps;
      case FADE -> slopeTrack < 0;
      default -> false;
    };
  }

  private int jumpsFrom(int firstTrack) {
    int count = 0;
    for (int track = firstTrack; track < state.labels.varianceTrack; track++) {
      count += state.labels.count(track);
    }
    return count;
  }

  /** Held jumps bear on the jump scale in a way that the frame's filter does not see. */
  private boolean holdsJumps() {
    return jumpsFrom(view.frame.terms.size()) > 0;
  }

  private void moveOne(int parameter, Archive archive) {
    double old = state.values.coordinates[parameter];
    Archive.Step step = archive.propose(parameter, old, random);
    Values moved = state.values.with(parameter, step.coordinate());
    double logRatio =
        step.logOdds()
            + model.prior(parameter).logDensity(step.coordinate())
            - model.prior(parameter).logDensity(old);
    decide(moved, logRatio, moved.get(parameter) == state.values.get(parameter));
  }

  /** Differential evolution: a step along the difference of two warm-up draws. */
  private void moveJointly(Archive archive) {
    if (archive.isEmpty() || holdsJumps()) {
      return;
    }
    double[] one = archive.point(random);
    double[] other = archive.point(random);
    double reach = 0.2 + 0.8 * random.nextDouble();
    Values moved = state.values;
    double logRatio = 0;
    boolean same = true;
    for (int i : rivals) {
      double old = state.values.coordinates[i];
      moved = moved.with(i, old + reach * (one[i] - other[i]));
      logRatio += model.prior(i).logDensity(moved.coordinates[i]) - model.prior(i).logDensity(old);
      same &= moved.get(i) == state.values.get(i);
    }
    decide(moved, logRatio, same);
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
