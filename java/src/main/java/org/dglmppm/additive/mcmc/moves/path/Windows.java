package org.dglmppm.additive.mcmc.moves.path;

import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.dglmppm.additive.kalman.PseudoObservations.Verdict;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.moves.Tuning;
import org.dglmppm.additive.mcmc.moves.labels.Sweep;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.GaussianApproximation;
import org.dglmppm.additive.mcmc.state.View;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;

/**
 * Redraws the level and its labels one window at a time, given the level at the window's ends.
 * Outside the Normal family the approximation's errors add up along a series, until a proposal for
 * all of it is never accepted; those of a window stay small. A window can end only where the level
 * gets a shock: at a jump picked at random, or on a grid if the level drifts.
 */
public final class Windows implements Move {
  /** The chance that a jump ends a window. The other jumps' chance is part of the target. */
  private static final double PIVOT_SHARE = 0.2;

  /** A drifting level's windows are this many times as long as the filter's memory. */
  private static final double MEMORIES = 20;

  private final Views views;
  private final Supplier<Tuning> tuning;
  private final View view;
  private final Sweep sweep;
  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final GaussianApproximation approximation;
  private final SplittableRandom random;
  private final double[] held;
  private final double[] proposed;
  private final byte[] jumps;
  private final int stride;
  private final double[] start = new double[6];

  public Windows(MoveContext context) {
    views = context.views();
    tuning = context.tuning();
    view = views.level;
    sweep = Sweep.scheduled(context, view);
    approximation = views.approximation;
    held = views.held;
    proposed = views.proposed;
    random = context.random();
    state = view.state;
    model = state.model;
    labels = state.labels;
    jumps = labels.tracks[model.layout.termAt(Layout.LEVEL)];
    stride = model.layout.dimension();
  }

  @Override
  public void apply(Metropolis rule) {
    int blockLength = tuning.get().blockLength(0, random);
    int n = model.length();
    view.use(state.values);
    LabelPrior prior = state.prior();
    double memory = model.scales.noise() / Math.sqrt(state.values.drift[Layout.LEVEL]);
    int spacing = (int) Math.min(2.0 * n, MEMORIES * Math.max(1, memory));
    int grid = 1 + random.nextInt(spacing);
    boolean drifts = memory < Double.POSITIVE_INFINITY;
    int from = 0;
    for (int t = 1; t <= n; t++) {
      boolean onGrid = drifts && t < n && model.moves[t] && model.steps.of(t) == grid;
      grid += onGrid ? spacing : 0;
      if (t == n || onGrid || (jumps[t] != 0 && random.nextDouble() < PIVOT_SHARE)) {
        if (from > 0 || model.startsApart(1)) {
          Sweep.Plan plan = new Sweep.Plan(blockLength, 1, random.nextBoolean());
          update(from, t, prior, plan, rule);
        }
        from = t;
      }
    }
  }

  private int jumpsInside(int from, int to) {
    int count = 0;
    for (int t = from + 1; t < to; t++) {
      count += jumps[t] == 0 ? 0 : 1;
    }
    return count;
  }

  /** Holds all but the level's own shocks, and pins the row after. Returns the prior moments. */
  private double[] hold(int from, int to) {
    double climbed = 0;
    for (int t = from; t <= to && t < model.length(); t++) {
      if (model.moves[t] && model.layout.hasSlope()) {
        int at = t * stride + Layout.SLOPE;
        climbed += state.values.into(t).climb(state.path[at - stride], state.path[at]);
      }
      double own = state.path[t * stride] - climbed;
      held[t] = state.predictors[t] - own;
      if (t == to) {
        view.frame.pin(to, own);
      }
    }
    if (to == model.length()) {
      view.frame.pin(-1, 0);
    }
    if (from == 0) {
      return view.frame.start();
    }
    start[Layout.LEVEL] = state.path[(from - 1) * stride];
    return start;
  }

  private void update(int from, int to, LabelPrior prior, Sweep.Plan plan, Metropolis rule) {
    int last = Math.min(to + 1, model.length());
    double[] moments = hold(from, to);
    Verdict old = approximation.judge(state.predictors, from, to);
    int before = jumpsInside(from, to);
    views.saveLabels(from, to);
    sweep.run(from, last, to, moments, prior, plan);

    view.sampler.draw(from, last, moments, 0, proposed);
    Verdict verdict = approximation.judge(proposed, from, to);
    double logRatio = verdict.logError() - old.logError();
    logRatio += (jumpsInside(from, to) - before) * Math.log1p(-PIVOT_SHARE);
    if (rule.accepts(logRatio)) {
      for (int t = from; t < to; t++) {
        state.path[t * stride] += proposed[t] - state.predictors[t];
        state.predictors[t] = proposed[t];
      }
    } else {
      views.restoreLabels(from, to);
    }
  }
}
