package org.dglmppm.additive.mcmc.moves.path;

import java.util.Set;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.moves.Stage;
import org.dglmppm.additive.mcmc.moves.labels.Sweep;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.GaussianApproximation;
import org.dglmppm.additive.mcmc.state.View;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.mcmc.MoveList;

/**
 * Moves parameters and labels with a view's part of the state integrated out, and then draws its
 * path. In the Normal family that is exact. Elsewhere it is a proposal under the {@link
 * GaussianApproximation}, which the true likelihood accepts or rejects.
 */
public final class CollapsedUpdate implements Move {
  /** What an update renews besides its parameters. */
  public enum Renews {
    LABELS_AND_PATH,
    PATH,
    /** The path is left alone unless something else has moved. */
    PATH_IF_MOVED,
    /** Likewise, and even then it moves only as far as it must, which is nearly always accepted. */
    PATH_AS_NEEDED
  }

  /** The share of updates of the labels that do sweep them, the dearest part. */
  private static final double SWEEP_SHARE = 0.65;

  /**
   * Some proposals are much more timid, which frees a chain from where the approximation is bad.
   */
  private static final double TIMID_SHARE = 0.03;

  private final MoveContext context;
  private final Views views;
  private final ChainState state;
  private final SplittableRandom random;
  private final boolean holdsEffects;
  private final View view;
  private final MoveList parameters;
  private final Sweep sweep;
  private final Renews renews;

  public CollapsedUpdate(
      MoveContext context, boolean holdsEffects, Renews renews, Stage... stages) {
    this.context = context;
    this.holdsEffects = holdsEffects;
    this.renews = renews;
    views = context.views();
    state = views.state;
    random = context.random();
    view = holdsEffects ? views.core() : views.whole;
    parameters = context.nested().apply(view, Set.of(stages));
    sweep = renews == Renews.LABELS_AND_PATH ? Sweep.scheduled(context, view) : null;
  }

  @Override
  public void apply(Metropolis rule) {
    if (holdsEffects) {
      views.core();
    }
    boolean sweeps = sweep != null && random.nextDouble() < SWEEP_SHARE;
    if (views.approximation != null) {
      propose(sweeps, rule);
    } else if (moveParameters()) {
      sweep(sweeps ? 1 : 0, false);
      view.draw(0, views.proposed);
      view.keepPath(views.proposed);
      rule.countGibbsDraw();
    }
  }

  /** Returns whether the path must be drawn. */
  private boolean moveParameters() {
    Values before = state.values;
    long labels = state.labels.fingerprint();
    parameters.runShuffled();
    view.use(state.values);
    return renews == Renews.LABELS_AND_PATH
        || renews == Renews.PATH
        || !state.values.filtersLike(before)
        || state.labels.fingerprint() != labels;
  }

  /**
   * Renews a share of the blocks and of the path's variance, as Crank and Nicolson's scheme does.
   */
  private void propose(boolean sweeps, Metropolis rule) {
    double boldness =
        context.tuning().get().boldness() * (random.nextDouble() < TIMID_SHARE ? 0.1 : 1);
    boldness = renews == Renews.PATH_AS_NEEDED ? 0 : boldness;
    int n = state.model.length();
    Values before = state.values;
    double oldError = views.approximation.judge(state.predictors).logError();
    views.saveLabels(0, n);
    view.use(before);
    if (boldness < 1) {
      view.lift();
    }
    // The two orders are each other's time reversal.
    boolean forward = random.nextBoolean();
    sweep(sweeps && forward ? boldness : 0, true);
    if (!moveParameters()) {
      return;
    }
    sweep(sweeps && !forward ? boldness : 0, false);
    view.draw(Math.sqrt(1 - boldness), views.proposed);
    if (rule.accepts(views.approximation.judge(views.proposed).logError() - oldError)) {
      view.keepPath(views.proposed);
    } else {
      views.restoreLabels(0, n);
      state.values = before;
    }
  }

  private void sweep(double share, boolean forward) {
    if (share > 0) {
      int length = context.tuning().get().blockLength(view.frame.d, random);
      sweep.run(state.prior(), new Sweep.Plan(length, share, forward));
    }
  }
}
