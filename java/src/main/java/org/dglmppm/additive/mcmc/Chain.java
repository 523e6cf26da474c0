package org.dglmppm.additive.mcmc;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Anchors;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.store.Derived;
import org.dglmppm.additive.store.DrawCodec;
import org.dglmppm.additive.store.Tally;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.run.Schedule;
import org.dglmppm.run.Trace;
import org.dglmppm.run.Walker;

/** One chain of the additive model. */
final class Chain implements Walker {
  /** Anchors follow the predictors over this many iterations, and then over more. */
  private static final int FIRST_ANCHORING = 8;

  /** Averages over 25 iterations, which is most of a default stage of warm-up. */
  private static final double HELD_GAIN = 0.04;

  /** Enough draws to form ten groups from, at little memory. */
  private static final int MOST_VISITS = 400;

  /** With no more rows than this in all chains, their scratch space is too small to free. */
  private static final int FEW_ROWS = 5000;

  /** A sample of the draws recorded so far. */
  final List<Grouping.Visit> visits = new ArrayList<>();

  /** A running mean of what the covariates add to each row; null if there is none. */
  double[] typicalHeld;

  /** The predictors so far, for anchors that all chains share; null if there will be none. */
  PredictorMoments seen;

  final Tuning tuning;
  final Tally tally;
  final ChainState state;
  private final SplittableRandom random;
  private Kernel kernel;
  private int recorded;

  /** The parts of an iteration that the next draw stands for. */
  private int unrecorded;

  /** Likewise the whole iterations. Draws from within one all but share their path. */
  private int untallied;

  private final boolean keepsKernel;

  Chain(AdditiveModel model, int index, Schedule schedule, Monitor monitor) {
    random = Variates.stream(schedule.seed(), index);
    keepsKernel = (long) schedule.chains() * model.length() <= FEW_ROWS;
    state = new ChainState(model);
    tuning = new Tuning(model);
    tally = new Tally(model);
    tuning.stepsOnly = index % 2 == 0;
    Start.guess(state, index, random);
    Start.settle(kernel(), !tuning.stepsOnly, random, monitor);
    rest();
  }

  /** Moves to where another chain stands. */
  void adopt(Chain other) {
    state.copy(other.state);
    tuning.adopt(other.tuning);
    kernel = null;
  }

  private Kernel kernel() {
    if (kernel == null) {
      kernel = new Kernel(state, tuning, random);
    }
    return kernel;
  }

  /** Runs a stage of the warm-up, and returns the draws of its later part. */
  List<Grouping.Visit> warm(int iterations, boolean last, Monitor monitor) {
    List<Grouping.Visit> points = new ArrayList<>();
    PredictorMoments recent = new PredictorMoments(state.anchors);
    int period = last ? Math.max(FIRST_ANCHORING, iterations / 2) : FIRST_ANCHORING;
    for (int i = 0; i < iterations; i++) {
      kernel().iterate(true);
      if (last || i >= iterations / 3) {
        points.add(Grouping.Visit.of(state));
      }
      recent.add(state.predictors);
      learnHeld();
      if (recent.count() == period) {
        anchor(recent.anchors());
        if (seen != null) {
          seen.add(recent);
        }
        recent = new PredictorMoments(state.anchors);
      }
      monitor.advance(1);
    }
    rest();
    return points;
  }

  /** Fits the stand-ins, if there are any, at these anchors. */
  void anchor(Anchors anchors) {
    state.anchors = anchors;
    if (kernel != null && kernel.standIns != null) {
      kernel.standIns.reanchor();
    }
  }

  private void learnHeld() {
    if (state.model.layout.regressors() > 0 && state.model.length() <= Readings.LONGEST) {
      double[] held = new double[state.model.length()];
      state.holdCovariates(held);
      for (int t = 0; t < held.length && typicalHeld != null; t++) {
        held[t] = typicalHeld[t] + HELD_GAIN * (held[t] - typicalHeld[t]);
      }
      typicalHeld = held;
    }
  }

  @Override
  public void beginStep(int part) {
    kernel().begin(part);
    unrecorded++;
  }

  @Override
  public void step() {
    kernel().finish(false);
    if (seen != null) {
      seen.add(state.predictors);
    }
    untallied++;
    unrecorded++;
  }

  @Override
  public void record(Trace trace) {
    int[] sites = state.labels.breaks();
    int place = recorded < MOST_VISITS ? recorded : random.nextInt(recorded + 1);
    if (recorded++ == 0 || untallied > 0) {
      tally.addPath(state.path, Math.max(1, untallied));
      untallied = 0;
    }
    if (visits.size() < MOST_VISITS) {
      visits.add(Grouping.Visit.of(state));
    } else if (place < MOST_VISITS) {
      visits.set(place, Grouping.Visit.of(state));
    }
    tally.add(state.values, state.labels, sites, state.path, unrecorded);
    unrecorded = 0;
    trace.add(
        state.model.steps.ofAll(sites),
        kernel().logLikelihood(),
        Derived.columns(state.model, state.values, state.labels, sites),
        DrawCodec.encode(state.model, state.values, state.labels, sites, state.path));
  }

  @Override
  public void rest() {
    kernel = keepsKernel ? kernel : null;
  }
}
