package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.kalman.Sites.Verdict;
import org.dglmppm.additive.kalman.Workspace;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;

/**
 * One iteration of a chain. Parameters and labels move with the state integrated out, and a path is
 * then drawn. In the Normal family that is exact; elsewhere it is a proposal made under {@link
 * StandIns}, which the true likelihood accepts or rejects.
 */
final class Kernel {
  /** From this many covariate columns on, most moves hold them still and use the fast filter. */
  private static final int SPLIT_FROM = 3;

  /**
   * The share of such a model's other iterations that redraw the covariates' effects; more if those
   * take up much of the data.
   */
  private static final double REDRAW_SHARE = 0.28;

  /** The most of the covariates' drifts that one redraw moves. */
  private static final int MOST_DRIFTS = 3;

  /** Below this boldness, proposals for the whole series need the help of {@link Windows}. */
  private static final double WINDOWS_BELOW = 0.6;

  /** Windows then do most of the work, and at least this share of iterations still move it all. */
  private static final double WINDOWED_SHARE = 0.08;

  /** Of the others, this share move the parameters alone, which is then nearly always accepted. */
  private static final double STILL_SHARE = 0.7;

  /** Some proposals are much more timid, which frees a chain from where the stand-ins fit badly. */
  private static final double TIMID_SHARE = 0.03;

  /** The share of steps for the whole series that sweep the labels, the dearest move. */
  private static final double SWEEP_SHARE = 0.8;

  /** The share of redraws that move one of the seasons' other parameters. */
  private static final double SHAPE_SHARE = 0.45;

  final View whole;
  final StandIns standIns;
  private final ChainState state;
  private final AdditiveModel model;
  private final Tuning tuning;
  private final SplittableRandom random;
  private final View core;
  private final ScaleMoves wholeMoves;
  private final ScaleMoves coreMoves;
  private final PathMoves pathMoves;

  private final Windows windows;
  private final int[] inner;

  /** Twice over, the single parameters for which no stand-ins must be fitted. */
  private final int[] still;

  private final int[] outerDrifts;
  private final int[] outerShapes;
  private final double redrawShare;
  private final double[] held;
  private final double[] proposed;

  /** That of the last step, or NaN. */
  private double logLikelihood = Double.NaN;

  Kernel(ChainState state, Tuning tuning, SplittableRandom random) {
    this.state = state;
    this.tuning = tuning;
    this.random = random;
    model = state.model;
    Layout layout = model.layout;
    boolean split = layout.regressors() >= SPLIT_FROM && model.startsApart(layout.first());
    boolean windowed = !model.isNormal() && layout.termAt(Layout.LEVEL) >= 0;
    Workspace workspace = new Workspace(model);
    held = new double[layout.regressors() > 0 || windowed ? model.length() : 0];
    proposed = new double[model.length()];
    standIns = model.isNormal() ? null : new StandIns(state);
    whole = view(Frame.Scope.ALL, workspace);
    core = view(Frame.Scope.CORE, workspace);
    wholeMoves = new ScaleMoves(whole, tuning, random);
    coreMoves = split ? new ScaleMoves(core, tuning, random) : null;
    windows =
        windowed
            ? new Windows(view(Frame.Scope.LEVEL, workspace), standIns, held, proposed, random)
            : null;
    pathMoves = new PathMoves(state, tuning, standIns, random);

    int boundary = AdditiveModel.parameter(core.frame.terms.size(), 0);
    inner = ScaleMoves.moves(model, boundary);
    still =
        IntStream.concat(Arrays.stream(inner), Arrays.stream(inner))
            .filter(i -> i > AdditiveModel.DISPERSION)
            .toArray();

    IntPredicate isDrift = i -> (i - boundary) % AdditiveModel.PER_TERM == AdditiveModel.DRIFT;
    outerDrifts = Arrays.stream(model.sampled).filter(i -> i >= boundary).filter(isDrift).toArray();
    outerShapes =
        Arrays.stream(model.sampled).filter(i -> i >= boundary).filter(isDrift.negate()).toArray();
    redrawShare = REDRAW_SHARE + 2.0 * layout.regressors() / model.length();
  }

  private View view(Frame.Scope scope, Workspace workspace) {
    return new View(
        state, new Frame(model, state.labels, scope, held), workspace, standIns, random);
  }

  void iterate(boolean learning) {
    pathMoves.run();

    boolean windowed = windows != null && tuning.boldness < WINDOWS_BELOW;
    if (windowed) {
      windows.run(tuning.blockLength(0, random));
      pathMoves.moveDispersion();
    }
    if (!windowed || random.nextDouble() < tuning.boldness + WINDOWED_SHARE) {
      stepAll(learning);
    } else if (random.nextDouble() < STILL_SHARE) {
      stepStill();
    }
    if (learning) {
      tuning.observe(state);
    }
  }

  private void stepAll(boolean learning) {
    if (coreMoves == null || random.nextDouble() < tuning.wholeShare()) {
      step(whole, wholeMoves, withOuter(inner), drawBoldness(), learning, true);
      return;
    }
    state.holdCovariates(held);
    step(core, coreMoves, inner, drawBoldness(), learning, true);
    if (random.nextDouble() < redrawShare) {
      step(whole, wholeMoves, withOuter(new int[0]), drawBoldness(), false, false);
    }
    double pick = wholeMoves.effects.applies() ? random.nextDouble() : 1;
    if (pick < EffectToggle.ADD_SHARE) {
      step(whole, wholeMoves, new int[] {ScaleMoves.ADD_EFFECT}, drawBoldness(), false, false);
    } else if (pick < EffectToggle.ADD_SHARE + EffectToggle.REMOVE_SHARE
        && wholeMoves.effects.count() > 0) {
      step(whole, wholeMoves, new int[] {ScaleMoves.REMOVE_EFFECT}, drawBoldness(), false, false);
    }
  }

  /**
   * Returns the log-likelihood given the labels and, if Normal, any covariates' effects, or else
   * the whole path.
   */
  double logLikelihood() {
    if (standIns != null) {
      return standIns.verdict().logLikelihood();
    }
    if (Double.isNaN(logLikelihood)) {
      state.holdCovariates(held);
      logLikelihood = core.logLikelihood(state.values);
    }
    return logLikelihood;
  }

  /** Adds some of the covariates' drifts, and one of the seasons' other parameters. */
  private int[] withOuter(int[] moves) {
    int drifts = Math.min(MOST_DRIFTS, outerDrifts.length);
    boolean shapes = outerShapes.length > 0 && random.nextDouble() < SHAPE_SHARE;
    int[] all = Arrays.copyOf(moves, moves.length + drifts + (shapes ? 1 : 0));
    int first = drifts == outerDrifts.length ? 0 : random.nextInt(outerDrifts.length);
    for (int i = 0; i < drifts; i++) {
      all[moves.length + i] = outerDrifts[(first + i) % outerDrifts.length];
    }
    if (shapes) {
      all[all.length - 1] = outerShapes[random.nextInt(outerShapes.length)];
    }
    return all;
  }

  private double drawBoldness() {
    return tuning.boldness * (random.nextDouble() < TIMID_SHARE ? 0.1 : 1);
  }

  private void step(
      View view,
      ScaleMoves moves,
      int[] parameters,
      double boldness,
      boolean learning,
      boolean sweeps) {
    double share = sweeps && random.nextDouble() < SWEEP_SHARE ? boldness : 0;
    if (standIns == null) {
      moves.run(parameters, Double.NaN);
      sweep(view, share > 0 ? 1 : 0, false);
      double found = draw(view, 0);
      logLikelihood = view.frame.d == core.frame.d ? found : Double.NaN;
      view.keepPath(proposed);
      return;
    }
    Values before = state.values;
    Verdict old = standIns.verdict();
    view.use(before);
    double known = boldness < 1 ? view.lift() : Double.NaN;
    // The two orders are each other's time reversal.
    boolean forward = random.nextBoolean();
    boolean swept = forward && sweep(view, share, true);
    moves.run(parameters, swept ? Double.NaN : known);
    if (!forward) {
      sweep(view, share, false);
    }
    double logRatio = decide(view, Math.sqrt(1 - boldness), before, old);
    if (learning && boldness == tuning.boldness) {
      tuning.observeProposal(logRatio);
    }
  }

  /** Moves the parameters, and the path only as far as it must follow them. */
  private void stepStill() {
    if (tuning.readings != null) {
      step(whole, wholeMoves, withOuter(inner), 0, false, false);
      return;
    }
    Values before = state.values;
    Verdict old = standIns.verdict();
    wholeMoves.run(withOuter(still), Double.NaN);
    if (!state.values.filtersLike(before)) {
      whole.use(before);
      whole.lift();
      whole.use(state.values);
      decide(whole, 1, before, old);
    }
  }

  /** Completes a proposal with a path, keeps or undoes it all, and returns its log ratio. */
  private double decide(View view, double memory, Values before, Verdict old) {
    int n = model.length();
    draw(view, memory);
    Verdict verdict = standIns.judge(proposed, 0, n);
    double logRatio = verdict.logError() - old.logError();
    if (Variates.logUniform(random) < logRatio) {
      standIns.accept(0, n, verdict);
      view.keepPath(proposed);
    } else {
      standIns.reject(0, n);
      state.values = before;
    }
    return logRatio;
  }

  private boolean sweep(View view, double share, boolean forward) {
    if (share > 0) {
      int length = tuning.blockLength(view.frame.d, random);
      view.sweep.run(
          new LabelPrior(model, state.values), new Sweep.Plan(length, share, false, forward));
    }
    return share > 0;
  }

  /** Draws a path into {@code proposed}, and returns the log-likelihood found on the way. */
  private double draw(View view, double memory) {
    return view.sampler.draw(0, model.length(), view.frame.start(), memory, proposed);
  }
}
