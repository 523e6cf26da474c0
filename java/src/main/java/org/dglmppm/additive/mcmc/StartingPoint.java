package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.AMPLITUDE;
import static org.dglmppm.additive.model.AdditiveModel.DECAY;
import static org.dglmppm.additive.model.AdditiveModel.DRIFT;
import static org.dglmppm.additive.model.AdditiveModel.parameter;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.PatternShift;
import org.dglmppm.additive.mcmc.moves.labels.LabelMove;
import org.dglmppm.additive.mcmc.moves.labels.Sweep;
import org.dglmppm.additive.mcmc.moves.noise.Imputation;
import org.dglmppm.additive.mcmc.proposal.ModeMixtureProposal;
import org.dglmppm.additive.mcmc.state.Block;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.View;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Values;
import org.dglmppm.data.Censoring;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.TruncatedNormal;
import org.dglmppm.prior.Prior;

/**
 * Finds a chain's first state. Under a rigid level whole blocks would start as outliers and stay
 * so. The level therefore starts loose and is tightened, taking jumps as it needs them: to nothing
 * in half of the chains, and to moderate drift in the others, so that both modes get a hearing.
 */
final class StartingPoint {

  /** Enough for the level's looseness to fall to a fiftieth of the noise. */
  private static final int ROUNDS = 16;

  /** Until they jump, effects that are mostly held are free only once in so many rounds. */
  private static final int FREE_EVERY = 8;

  /** How far a round may move an anchor, since Newton's method overshoots on a log scale. */
  private static final double LONGEST_STEP = 2;

  /** Chains start in this many ways, by turns. */
  private static final int KINDS = 4;

  private StartingPoint() {}

  static ChainState find(AdditiveModel model, int chain, SplittableRandom random, Monitor monitor) {
    Views plain = start(model, chain, 0, random, monitor);
    double zeros = StartingZeros.share(model);
    if (zeros == 0) {
      return plain.state;
    }
    Views inflated = start(model, chain, zeros, random, monitor);
    return StartingZeros.score(plain) > StartingZeros.score(inflated)
        ? plain.state
        : inflated.state;
  }

  private static Views start(
      AdditiveModel model, int chain, double zeros, SplittableRandom random, Monitor monitor) {
    ChainState state = new ChainState(model);
    guess(state, chain, random);
    if (zeros > 0) {
      StartingZeros.assume(state, zeros);
    }
    if (Imputation.applies(model)) {
      scatterCensored(model, random);
    }
    Views views = new Views(state, random);
    StartingIndices.find(views, monitor);
    settle(views, chain, random, monitor);
    return views;
  }

  /** Left at their limits, censored responses would be ties, and the noise would collapse. */
  private static void scatterCensored(AdditiveModel model, SplittableRandom random) {
    Censoring limits = model.series.censoring();
    double[] y = model.series.y();
    double sd = model.scales.rowNoise();
    for (int t : model.response.censoredRows()) {
      y[t] += sd * TruncatedNormal.of(limits.lower()[t], limits.upper()[t], y[t], sd).draw(random);
    }
  }

  /** Sets the parameters, the known breaks and the anchors. */
  static void guess(ChainState state, int chain, SplittableRandom random) {
    boolean drifting = chain % 2 == 1;
    AdditiveModel model = state.model;
    double noise = model.scales.noise();
    double[] wanted = new double[model.parameters()];
    wanted[AdditiveModel.RATE] = drifting ? 0.01 : 0.05;
    wanted[AdditiveModel.CORRELATION] = chain % KINDS == 3 ? 0.5 : 0;
    wanted[AdditiveModel.CORRELATED_SD] = chain % KINDS == 3 ? noise / 2 : 0;
    wanted[AdditiveModel.OUTLIER_RATE] = 0.02;
    wanted[AdditiveModel.VARIANCE_SHARE] = 0.2;
    wanted[AdditiveModel.JUMP] = (drifting ? 5 : 3) * noise;
    wanted[AdditiveModel.POWER] = 1.3 + 0.1 * (chain % KINDS);
    wanted[AdditiveModel.SLOPE_JUMP] = 0.3 * noise;
    wanted[AdditiveModel.DISPERSION] =
        model.prior(AdditiveModel.DISPERSION) instanceof Prior.LogNormal law
            ? Math.exp(law.meanlog())
            : 0.3 * noise * noise;
    // Chains pass easily from steps to drift, but back only by a jump between modes.
    double drift = ModeMixtureProposal.applies(model) ? 0.3 : Math.min(0.3, 30.0 / model.length());
    for (int term = 0; term < model.layout.terms().size(); term++) {
      boolean isLevel = model.layout.terms().get(term).from() == Layout.LEVEL;
      wanted[parameter(term, DRIFT)] = drifting && isLevel ? drift * noise : 0;
      wanted[parameter(term, AMPLITUDE)] = Double.MAX_VALUE;
      wanted[parameter(term, DECAY)] = 1;
      wanted[parameter(term, AdditiveModel.ROUGHNESS)] = 0.3 * noise;
      wanted[parameter(term, AdditiveModel.INDEX_DRIFT)] = (chain < 2 ? 0.05 : 0.2) * noise;
    }
    double[] coordinates = new double[wanted.length];
    Arrays.setAll(
        coordinates, i -> model.prior(i).coordinate(wanted[i]) + 0.02 * random.nextDouble());
    state.values = new Values(model, coordinates);
    markKnownBreaks(state);
    if (!model.isNormal()) {
      state.anchors = nearbyMedians(model);
    }
  }

  private static void markKnownBreaks(ChainState state) {
    AdditiveModel model = state.model;
    int n = model.steps.count();
    int track = 0;
    while (track < state.labels.varianceTrack - 1 && model.layout.terms().get(track).share() == 0) {
      track++;
    }
    int size = model.layout.terms().get(track).jumpSizes().reach(false);
    for (int t = model.cohesion.nextKnown(0, n); t < n; t = model.cohesion.nextKnown(t, n)) {
      state.labels.set(track, model.steps.first(t), size);
    }
  }

  /** Returns the median of each response and its neighbours, on the link scale and per offset. */
  private static double[] nearbyMedians(AdditiveModel model) {
    int n = model.length();
    double[] medians = new double[n];
    double[] near = new double[5];
    for (int t = 0; t < n; t++) {
      int count = 0;
      for (int s = Math.max(0, t - 2); s < Math.min(n, t + 3); s++) {
        if (model.response.isObserved(s)) {
          near[count++] = model.response.saturated(s) - model.series.offsetAt(s);
        }
      }
      Arrays.sort(near, 0, count);
      medians[t] = count == 0 ? 0 : near[count / 2] + model.series.offsetAt(t);
    }
    return medians;
  }

  /** Finds labels and a path to go with the guess. */
  static void settle(Views views, int chain, SplittableRandom random, Monitor monitor) {
    ChainState state = views.state;
    AdditiveModel model = state.model;
    LabelPrior prior = state.prior();
    int level = model.layout.termAt(Layout.LEVEL);
    double sd = level >= 0 && prior.share(level) > 0 ? model.scales.noise() : 0;
    double[] means = views.proposed;
    boolean holds = Views.holdsEffects(model) && PatternShift.applies(model);
    for (int round = 0; round < ROUNDS; round++) {
      monitor.check();
      Values loose = round < ROUNDS - 2 ? state.values.loosened(sd * sd) : state.values;
      // The first round only moves the anchors, which know nothing yet of covariates.
      if (round > 0) {
        boolean frees = !holds || round % FREE_EVERY == 1 || state.effectJumps() > 0;
        sweepThoroughly(frees ? views.whole : views.core(), loose, prior, random);
      }
      if (holds || !model.isNormal()) {
        // Held effects are refitted just before and after the sweep that frees them.
        View smoothed = holds && round % FREE_EVERY > 1 ? views.core() : views.whole;
        smoothed.use(loose);
        smoothed.sampler.mean(means);
        smoothed.keepPath(means);
        double[] old = state.anchors;
        state.anchors = new double[old.length];
        Arrays.setAll(
            state.anchors,
            t -> old[t] + Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, means[t] - old[t])));
      }
      sd *= chain % 2 == 1 ? 0.6 : 0.75;
    }
    views.whole.use(state.values);
    views.whole.draw(0, means);
    views.whole.keepPath(means);
  }

  private static void sweepThoroughly(
      View view, Values values, LabelPrior prior, SplittableRandom random) {
    view.use(values);
    Move move = new LabelMove(view, true, random);
    Metropolis rule = new Metropolis(random);
    int length = Math.min(Block.longest(view.frame.model), Math.max(8, view.frame.d));
    new Sweep(view, () -> move.apply(rule), random).run(prior, new Sweep.Plan(length, 1, false));
  }
}
