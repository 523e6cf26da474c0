package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.AMPLITUDE;
import static org.dglmppm.additive.model.AdditiveModel.DECAY;
import static org.dglmppm.additive.model.AdditiveModel.DRIFT;
import static org.dglmppm.additive.model.AdditiveModel.parameter;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Anchors;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.prior.Prior;

/**
 * Finds a chain's first state. Under a rigid level whole blocks would start as outliers and stay
 * so. The level therefore starts loose and is tightened, taking jumps as it needs them: to nothing
 * in half of the chains, and to moderate drift in the others, so that both readings get a hearing.
 */
final class Start {

  /** Enough for the level's looseness to fall to a fiftieth of the noise. */
  private static final int ROUNDS = 16;

  /** Until they jump, covariates that repeat are free only once in so many rounds. */
  private static final int FREE_EVERY = 8;

  /** How far a round may move an anchor, since Newton's method overshoots on a log scale. */
  private static final double LONGEST_STEP = 2;

  /** Chains start in this many ways, by turns. */
  static final int KINDS = 4;

  private Start() {}

  /** Sets the parameters, the known breaks and the anchors. */
  static void guess(ChainState state, int chain, SplittableRandom random) {
    boolean drifting = chain % 2 == 1;
    AdditiveModel model = state.model;
    double noise = model.scales.noise();
    double[] wanted = new double[model.parameters()];
    wanted[AdditiveModel.RATE] = drifting ? 0.01 : 0.05;
    wanted[AdditiveModel.REGULARITY] = chain % KINDS == 2 ? 3 : 0;
    wanted[AdditiveModel.CORRELATION] = chain % KINDS == 3 ? 0.5 : 0;
    wanted[AdditiveModel.CORRELATED_SD] = chain % KINDS == 3 ? noise / 2 : 0;
    wanted[AdditiveModel.OUTLIER_RATE] = 0.02;
    wanted[AdditiveModel.VARIANCE_SHARE] = 0.2;
    wanted[AdditiveModel.JUMP] = (drifting ? 5 : 3) * noise;
    wanted[AdditiveModel.SLOPE_JUMP] = 0.3 * noise;
    wanted[AdditiveModel.DISPERSION] =
        model.prior(AdditiveModel.DISPERSION) instanceof Prior.LogNormal law
            ? Math.exp(law.meanlog())
            : 0.3 * noise * noise;
    for (int term = 0; term < model.layout.terms().size(); term++) {
      boolean isLevel = model.layout.terms().get(term).from() == Layout.LEVEL;
      wanted[parameter(term, DRIFT)] = drifting && isLevel ? 0.3 * noise : 0;
      wanted[parameter(term, AMPLITUDE)] = Double.MAX_VALUE;
      wanted[parameter(term, DECAY)] = 1;
    }
    double[] coordinates = new double[wanted.length];
    Arrays.setAll(
        coordinates, i -> model.prior(i).coordinate(wanted[i]) + 0.02 * random.nextDouble());
    state.values = new Values(model, coordinates);
    markKnownBreaks(state);
    if (!model.isNormal()) {
      state.anchors = new Anchors(nearbyMedians(model));
    }
  }

  private static void markKnownBreaks(ChainState state) {
    AdditiveModel model = state.model;
    int n = model.steps.count();
    int track = 0;
    while (track < state.labels.varianceTrack - 1 && model.layout.terms().get(track).share() == 0) {
      track++;
    }
    int size = Ladder.of(model.layout.terms().get(track)).reach(false);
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
  static void settle(Kernel kernel, boolean drifting, SplittableRandom random, Monitor monitor) {
    ChainState state = kernel.whole.state;
    AdditiveModel model = state.model;
    Values guessed = state.values;
    int shape = AdditiveModel.REGULARITY;
    if (guessed.get(shape) == 0 || !Scout.applies(model)) {
      tighten(kernel, drifting, monitor);
      return;
    }
    // Regular breaks come whether needed or not, and a slow season would bend to lock them in.
    state.values = guessed.towards(shape, 0);
    tighten(kernel, drifting, monitor);
    if (model.length() <= Readings.LONGEST
        && RegularStart.place(state, guessed.get(shape), random, monitor)) {
      if (kernel.standIns != null) {
        kernel.standIns.reanchor();
      }
      drawPath(kernel.whole, new double[model.length()]);
    }
  }

  private static void tighten(Kernel kernel, boolean drifting, Monitor monitor) {
    View view = kernel.whole;
    ChainState state = view.state;
    AdditiveModel model = state.model;
    LabelPrior prior = state.prior();
    int level = model.layout.termAt(Layout.LEVEL);
    double sd = level >= 0 && prior.share(level) > 0 ? model.scales.noise() : 0;
    double[] means = new double[model.length()];
    boolean holds = kernel.patternJumps != null;
    for (int round = 0; round < ROUNDS; round++) {
      monitor.check();
      Values loose = round < ROUNDS - 2 ? state.values.loosened(sd * sd) : state.values;
      // The first round only moves the anchors, which know nothing yet of covariates.
      if (round > 0) {
        boolean frees = !holds || round % FREE_EVERY == 1 || state.effectJumps() > 0;
        View swept = frees ? view : kernel.holdCovariates();
        swept.use(loose);
        swept.sweep.run(prior, new Sweep.Plan(Math.max(8, swept.frame.d), 1, 1, true, false));
      }
      if (holds || kernel.standIns != null) {
        // Held effects are refitted just before and after the sweep that frees them.
        View smoothed = holds && round % FREE_EVERY > 1 ? kernel.holdCovariates() : view;
        smoothed.use(loose);
        smoothed.sampler.mean(means);
        if (holds) {
          smoothed.keepPath(means);
        }
      }
      if (kernel.standIns != null) {
        double[] old = state.anchors.centres();
        state.anchors = new Anchors(new double[old.length]);
        Arrays.setAll(
            state.anchors.centres(),
            t -> old[t] + Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, means[t] - old[t])));
        kernel.standIns.reanchor();
      }
      sd *= drifting ? 0.6 : 0.75;
    }
    drawPath(view, means);
  }

  private static void drawPath(View view, double[] scratch) {
    view.use(view.state.values);
    view.sampler.draw(0, scratch.length, view.frame.start(), 0, scratch);
    view.keepPath(scratch);
  }
}
