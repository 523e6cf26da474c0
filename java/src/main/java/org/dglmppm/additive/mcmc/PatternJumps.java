package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.kalman.PatternShift;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Term;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Variates;

/**
 * Adds, removes, moves and resizes the jumps of covariates that repeat, with no filtering. It takes
 * one jump or none out of the path, and proposes one or none anywhere by rough scores. The jump and
 * a shift of the whole path are integrated out, and all else is held.
 */
final class PatternJumps {
  /** The chance of looking for a term's first jump. Its births then get better odds. */
  private static final double QUIET_SHARE = 0.15;

  /** The chance of taking none of its jumps out, if it has some. */
  private static final double KEEP = 0.2;

  /** No site is proposed less than the best by more than this, in logs. */
  private static final double LEAST = -30;

  private final View whole;
  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final PatternShift shift;
  private final Stepper stepper;
  private final SplittableRandom random;
  private final int[] tracks;

  // By site; no jump has the place of row 0.
  private final double[] logPriors;
  private final double[] logWeights;
  private final double[] sums;

  PatternJumps(View whole, PatternShift shift, Stepper stepper, SplittableRandom random) {
    this.whole = whole;
    this.shift = shift;
    this.stepper = stepper;
    this.random = random;
    state = whole.state;
    model = state.model;
    labels = state.labels;
    tracks = EffectToggle.tracks(model);
    logPriors = new double[tracks.length > 0 ? model.length() : 0];
    logWeights = logPriors.clone();
    sums = logPriors.clone();
  }

  void run() {
    for (int track : tracks) {
      for (int size = 1; size <= Ladder.COEFFICIENT.classes(); size++) {
        run(track, size);
      }
    }
  }

  private void run(int track, int size) {
    int[] marked = marked(track, size);
    double quiet = QUIET_SHARE * Ladder.COEFFICIENT.probability(size) / tracks.length;
    if (marked.length == 0 && random.nextDouble() > quiet) {
      return;
    }
    boolean takes = marked.length > 0 && random.nextDouble() > KEEP;
    int old = takes ? marked[random.nextInt(marked.length)] : 0;
    if (takes && labels.jumps[old] == 1 && model.isKnown(old)) {
      return;
    }
    Term term = model.layout.terms().get(track);
    double variance = state.values.jumpVariance(term, size);
    whole.use(state.values);
    shift.read(state.path, state.predictors);
    if (takes) {
      shift.takeOut(old, drawJump(term, old, variance));
      labels.set(track, old, 0);
    }
    // Each outcome is weighted by the chance that it would have led to these jumps being left.
    int left = marked.length - (takes ? 1 : 0);
    weighPriors(track, size, Math.log((1 - KEEP) / (left + 1) / (left == 0 ? quiet : KEEP)));
    int site = choose(old, term, variance);
    if (site > 0) {
      labels.set(track, site, size);
    }
    shift.offer(term, site, variance);
    if ((takes || site > 0) && !stepper.drawShift(shift, state.values)) {
      labels.set(track, site, 0);
      labels.set(track, old, takes ? size : 0);
    }
  }

  private int[] marked(int track, int size) {
    int[] all = labels.marked(track);
    return all.length == 0
        ? all
        : IntStream.of(all).filter(site -> labels.tracks[track][site] == size).toArray();
  }

  /** Draws the part of a site's shocks that is the jump, the rest being drift. */
  private double[] drawJump(Term term, int site, double variance) {
    double[] sizes = new double[model.layout.dimension()];
    state.values.shocks(state.path, site, term, sizes);
    for (int j = term.from(); j < term.to(); j++) {
      double drift = state.values.drift[j];
      double share = variance / (variance + drift);
      sizes[j] = share * sizes[j] + Math.sqrt(share * drift) * random.nextGaussian();
    }
    return sizes;
  }

  private void weighPriors(int track, int size, double logChoice) {
    LabelPrior prior = state.prior();
    double shared = logChoice + prior.logOdds(track) + Ladder.COEFFICIENT.logProbability(size);
    prior.logSiteOdds(labels, 1, logPriors.length, logPriors, 1);
    for (int t = 1; t < logPriors.length; t++) {
      logPriors[t] += labels.tracks[track][t] == 0 ? shared : Double.NEGATIVE_INFINITY;
    }
  }

  /** Proposes a site, and returns it if it is accepted or else the old one. */
  private int choose(int old, Term term, double variance) {
    shift.scan(term, variance, logWeights);
    double highest = 0;
    for (int t = 0; t < sums.length; t++) {
      logWeights[t] += logPriors[t];
      highest = logWeights[t] > highest ? logWeights[t] : highest;
    }
    double least = Math.exp(LEAST);
    double total = 0;
    for (int t = 0; t < sums.length; t++) {
      double below = logWeights[t] - highest;
      logWeights[t] = below > LEAST ? below : LEAST;
      total += below > LEAST ? Fast.exp(below) : logPriors[t] > -Double.MAX_VALUE ? least : 0;
      sums[t] = total;
    }
    int site = Variates.pick(sums, sums.length, random);
    if (site == old) {
      return old;
    }
    double logRatio = logExcess(site, term, variance) - logExcess(old, term, variance);
    return Variates.logUniform(random) < logRatio ? site : old;
  }

  /** Returns the log of the target over the proposal. */
  private double logExcess(int site, Term term, double variance) {
    shift.offer(term, site, variance);
    return shift.logEvidence(whole.frame.start(), state.path) + logPriors[site] - logWeights[site];
  }
}
