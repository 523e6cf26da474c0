package org.dglmppm.additive.mcmc;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Term;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;

/**
 * Adds a jump of a covariate's effect, or removes one. Sweeps seldom score these jumps, so an idle
 * one would stay for hundreds of iterations. Removal is tried far more often than adding, which
 * costs nothing while there is none.
 */
final class EffectToggle {

  /** A blind addition is seldom accepted, and each try costs two passes with all covariates. */
  static final double ADD_SHARE = 0.08;

  static final double REMOVE_SHARE = 0.4;

  /** The share of additions offered at a break, where the prior puts most of these jumps. */
  private static final double AT_BREAK_SHARE = 0.7;

  private final View view;
  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final SplittableRandom random;
  private final int[] tracks;

  EffectToggle(View view, SplittableRandom random) {
    this.view = view;
    this.random = random;
    state = view.state;
    model = state.model;
    labels = state.labels;
    tracks = tracks(model);
  }

  /** Returns those of the effects that can jump. */
  static int[] tracks(AdditiveModel model) {
    List<Term> terms = model.layout.terms();
    return IntStream.range(0, model.isOff(AdditiveModel.RATE) ? 0 : terms.size())
        .filter(i -> model.layout.isEffect(i) && terms.get(i).share() > 0)
        .toArray();
  }

  boolean applies() {
    return tracks.length > 0;
  }

  /** Takes the current log-likelihood, or NaN, and returns it after the move likewise. */
  double run(boolean adds, double known) {
    int sites = model.steps.count() - 1;
    int track = tracks[random.nextInt(tracks.length)];
    int[] marked = labels.marked(track);
    if (sites == 0 || (!adds && marked.length == 0)) {
      return known;
    }
    int site = adds ? drawSite(sites) : marked[random.nextInt(marked.length)];
    int old = labels.tracks[track][site];
    if (adds ? old != 0 : mustStay(site)) {
      return known;
    }
    int size = adds ? Ladder.COEFFICIENT.drawClass(random) : old;
    boolean shared = labels.jumps[site] > (adds ? 0 : 1);
    double offer = siteChance(shared, labels.breakCount() - (adds || shared ? 0 : 1), sites);
    double logBirth =
        Ladder.COEFFICIENT.logProbability(size)
            + Math.log(ADD_SHARE / REMOVE_SHARE * (marked.length + (adds ? 1 : 0)) * offer);
    return decide(track, site, adds ? size : 0, state.values, adds ? -logBirth : logBirth, known);
  }

  /**
   * Does likewise, but trades an effect's only jump for drift or the reverse. Either can explain
   * its change, and a state with both or neither is unlikely.
   */
  double trade(EffectLaw law, double known) {
    int track = law.track();
    boolean adds = labels.count(track) == 0;
    int step = adds ? law.drawStep(random) : model.steps.of(labels.marked(track)[0]);
    double offer = law.chance(step);
    if (labels.count(track) > 1 || step < 1 || step >= model.steps.count() || offer == 0) {
      return known;
    }
    int site = model.steps.first(step);
    if (!adds && mustStay(site)) {
      return known;
    }
    int size = adds ? Ladder.COEFFICIENT.drawClass(random) : labels.tracks[track][site];
    double logBirth = Ladder.COEFFICIENT.logProbability(size) + Math.log(offer);

    int drift = AdditiveModel.parameter(track, AdditiveModel.DRIFT);
    Archive ahead = adds ? law.withJump() : law.withoutJump();
    Archive back = adds ? law.withoutJump() : law.withJump();
    Values moved = state.values.with(drift, ahead.draw(drift, random));
    double logOdds =
        Math.log(
            back.overPrior(drift, state.values.coordinates[drift])
                / ahead.overPrior(drift, moved.coordinates[drift]));
    logOdds += adds ? -logBirth : logBirth;
    return decide(track, site, adds ? size : 0, moved, logOdds, known);
  }

  /** A known break needs its last jump. */
  private boolean mustStay(int site) {
    return labels.jumps[site] == 1 && model.isKnown(site);
  }

  /** Accepts or rejects a new class at one site, with values that leave the labels' prior alone. */
  private double decide(int track, int site, int size, Values moved, double logOdds, double known) {
    int old = labels.tracks[track][site];
    LabelPrior prior = state.prior();
    double before = Double.isNaN(known) ? view.logLikelihood(state.values) : known;
    double logRatio = logOdds - before - prior.logJumps(labels);
    labels.set(track, site, size);
    double after = view.logLikelihood(moved);
    if (Variates.logUniform(random) < logRatio + after + prior.logJumps(labels)) {
      state.values = moved;
      return after;
    }
    labels.set(track, site, old);
    return before;
  }

  private int drawSite(int sites) {
    int[] breaks = labels.breaks();
    return breaks.length > 0 && random.nextDouble() < AT_BREAK_SHARE
        ? breaks[random.nextInt(breaks.length)]
        : model.steps.first(1 + random.nextInt(sites));
  }

  /** Returns the chance that {@link #drawSite} gives a site, beside this many breaks. */
  private static double siteChance(boolean isBreak, int breaks, int sites) {
    double share = breaks > 0 ? AT_BREAK_SHARE : 0;
    return (1 - share) / sites + (isBreak ? share / breaks : 0);
  }
}
