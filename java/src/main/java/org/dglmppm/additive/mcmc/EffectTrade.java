package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;

/**
 * Trades an effect's only jump for drift, or the reverse. Either can explain its change, and a
 * state with both or neither is unlikely.
 */
final class EffectTrade {
  private final View view;
  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final SplittableRandom random;

  EffectTrade(View view, SplittableRandom random) {
    this.view = view;
    this.random = random;
    state = view.state;
    model = state.model;
    labels = state.labels;
  }

  /** Takes the current log-likelihood, or NaN, and returns it after the move likewise. */
  double run(EffectLaw law, double known) {
    int track = law.track();
    boolean adds = labels.count(track) == 0;
    int step = adds ? law.drawStep(random) : model.steps.of(labels.marked(track)[0]);
    double offer = law.chance(step);
    if (labels.count(track) > 1 || step < 1 || step >= model.steps.count() || offer == 0) {
      return known;
    }
    int site = model.steps.first(step);
    if (!adds && labels.jumps[site] == 1 && model.isKnown(site)) {
      return known;
    }
    int size = adds ? Ladder.COEFFICIENT.drawClass(random) : labels.tracks[track][site];
    double logBirth = Ladder.COEFFICIENT.logProbability(size) + Math.log(offer);

    int drift = AdditiveModel.parameter(track, AdditiveModel.DRIFT);
    Archive ahead = adds ? law.withJump() : law.withoutJump();
    Archive back = adds ? law.withoutJump() : law.withJump();
    Values old = state.values;
    Values moved = old.with(drift, ahead.draw(drift, random));
    double logRatio =
        Math.log(
            back.overPrior(drift, old.coordinates[drift])
                / ahead.overPrior(drift, moved.coordinates[drift]));

    LabelPrior prior = state.prior();
    double before = Double.isNaN(known) ? view.logLikelihood(old) : known;
    logRatio += (adds ? -logBirth : logBirth) - before - prior.logJumps(labels);
    labels.set(track, site, adds ? size : 0);
    double after = view.logLikelihood(moved);
    if (Variates.logUniform(random) < logRatio + after + prior.logJumps(labels)) {
      state.values = moved;
      return after;
    }
    labels.set(track, site, adds ? 0 : size);
    return before;
  }
}
