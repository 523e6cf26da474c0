package org.dglmppm.additive.mcmc.state;

import java.util.SplittableRandom;
import java.util.function.Function;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.kalman.Workspace;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;

/** One chain's views of its state, with the scratch space that they share. */
public final class Views {
  /** From this many covariate columns on, most moves hold them still and use the fast filter. */
  private static final int HELD_FROM = 3;

  /** Held effects that differ by less, in sds of the noise, differ by rounding. */
  private static final double ROUNDING = 1e-10;

  public final ChainState state;

  /** Null in the Normal family. */
  public final GaussianApproximation approximation;

  public final View whole;

  /** The view of the level alone, whose user fills {@link #held}; null in the Normal family. */
  public final View level;

  /** What a partial view holds of each row's predictor. */
  public final double[] held;

  /** Scratch for each row's predictor. */
  public final double[] proposed;

  private final View core;
  private final Labels saved;

  public Views(ChainState state, SplittableRandom random) {
    this.state = state;
    AdditiveModel model = state.model;
    boolean normal = model.isNormal();
    boolean plain = model.layout.regressors() == 0;
    held = new double[normal && plain ? 0 : model.length()];
    proposed = new double[model.length()];
    approximation = normal ? null : new GaussianApproximation(state);
    saved = normal ? null : new Labels(model);
    Workspace workspace = new Workspace(model);
    Function<Frame.Scope, View> view =
        scope ->
            new View(
                state,
                new Frame(
                    model,
                    state.labels,
                    scope,
                    scope == Frame.Scope.ALL ? state.indices.offsets : held),
                workspace,
                approximation,
                random);
    whole = view.apply(Frame.Scope.ALL);
    core = plain ? whole : view.apply(Frame.Scope.CORE);
    level = normal ? null : view.apply(Frame.Scope.LEVEL);
  }

  /** Whether most of a model's moves hold its covariates' effects still. */
  public static boolean holdsEffects(AdditiveModel model) {
    return model.layout.regressors() >= HELD_FROM && model.startsApart(model.layout.first());
  }

  /** Returns the view in which the covariates' effects stay as they are now. */
  public View core() {
    double tolerance = ROUNDING * state.model.scales.noise();
    for (int t = 0; core != whole && t < held.length; t++) {
      if (!(Math.abs(state.covariatesAt(t) - held[t]) <= tolerance)) {
        state.holdCovariates(held);
        core.forget();
        break;
      }
    }
    return core;
  }

  /** Outside the Normal family, notes these rows' labels before a proposal. */
  public void saveLabels(int from, int to) {
    saved.copy(state.labels, from, to);
  }

  public void restoreLabels(int from, int to) {
    state.labels.copy(saved, from, to);
  }

  /**
   * Returns the log-likelihood given the labels and, if Normal, any covariates' effects, or else
   * the whole path.
   */
  public double logLikelihood() {
    return approximation == null
        ? core().logLikelihoodOfRows(state.values)
        : approximation.judge(state.predictors).logLikelihood();
  }
}
