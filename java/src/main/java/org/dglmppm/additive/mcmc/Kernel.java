package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.kalman.PatternShift;
import org.dglmppm.additive.kalman.Workspace;
import org.dglmppm.additive.mcmc.Stepper.Renews;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.run.Walker;

/** One iteration of a chain: which moves it makes, and how often. */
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
  private static final double STILL_SHARE = 0.55;

  /** Sliding every jump costs little beside the windows, so it is done this many times. */
  private static final int SLIDES = 2;

  /**
   * Covariates that repeat are shifted cheaply in this share, and redrawn mostly to move a drift.
   */
  private static final double SHIFT_SHARE = 0.45;

  /** Of the iterations with no redraw, this share move that drift alone. A faint one is free. */
  private static final double DRIFT_SHARE = 0.3;

  /** The share of redraws that move one of the seasons' other parameters. */
  private static final double SHAPE_SHARE = 0.45;

  final View whole;
  final StandIns standIns;
  final FaintDrifts faintDrifts;
  final JumpSlides slides;

  /** Null unless autocorrelated noise can be off, outside the Normal family. */
  final FaintNoise faintNoise;

  /** Null unless the covariates repeat, and are mostly held. */
  final PatternJumps patternJumps;

  private final ChainState state;
  private final AdditiveModel model;
  private final Tuning tuning;
  private final SplittableRandom random;
  private final View core;
  private final ScaleMoves wholeMoves;
  private final ScaleMoves coreMoves;
  private final PathMoves pathMoves;
  private final SeasonShapes seasonShapes;
  private final Stepper stepper;

  /** Null if {@link #patternJumps} is. */
  private final PatternShift shift;

  private final Windows windows;
  private final int[] inner;

  /** Twice over, the single parameters for which no stand-ins must be fitted. */
  private final int[] still;

  private final int[] outerDrifts;
  private final int[] outerShapes;
  private final double[] held;
  private final Turns boldSteps;
  private final Turns stillSteps;
  private final Turns wholeSteps;
  private final Turns shifts;
  private final Turns faintRuns;
  private final Turns outerSteps;
  private final Turns outerRedraws;

  Kernel(ChainState state, Tuning tuning, SplittableRandom random) {
    this.state = state;
    this.tuning = tuning;
    this.random = random;
    model = state.model;
    Layout layout = model.layout;
    boolean windowed = !model.isNormal() && layout.termAt(Layout.LEVEL) >= 0;
    Workspace workspace = new Workspace(model);
    held = new double[layout.regressors() > 0 || windowed ? model.length() : 0];
    double[] proposed = new double[model.length()];
    standIns = model.isNormal() ? null : new StandIns(state);
    whole = view(Frame.Scope.ALL, workspace);
    core = view(Frame.Scope.CORE, workspace);
    boolean splits = layout.regressors() >= SPLIT_FROM && model.startsApart(layout.first());
    shift = splits && PatternShift.applies(model) ? new PatternShift(whole.frame) : null;
    seasonShapes = new SeasonShapes(state, shift != null, random);
    PathEdits edits = new PathEdits(state, standIns, proposed);
    faintDrifts = new FaintDrifts(whole, edits, seasonShapes, random);
    wholeMoves = new ScaleMoves(whole, tuning, seasonShapes, faintDrifts, random);
    coreMoves = splits ? new ScaleMoves(core, tuning, seasonShapes, faintDrifts, random) : null;
    windows =
        windowed
            ? new Windows(view(Frame.Scope.LEVEL, workspace), standIns, held, proposed, random)
            : null;
    faintNoise = FaintNoise.applies(model) ? new FaintNoise(state, edits, random) : null;
    slides = new JumpSlides(state, edits, random);
    pathMoves = new PathMoves(state, tuning, standIns, seasonShapes, random);
    stepper = new Stepper(state, tuning, standIns, proposed, random);
    patternJumps = shift == null ? null : new PatternJumps(whole, shift, stepper, random);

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
    boldSteps = new Turns(random);
    stillSteps = new Turns(random);
    wholeSteps = new Turns(random);
    shifts = new Turns(random);
    faintRuns = new Turns(random);
    outerSteps = new Turns(random);
    outerRedraws = new Turns(random);
  }

  private View view(Frame.Scope scope, Workspace workspace) {
    return new View(
        state, new Frame(model, state.labels, scope, held), workspace, standIns, random);
  }

  /** Returns the view in which the covariates' effects stay as they are now. */
  View holdCovariates() {
    state.holdCovariates(held);
    return core;
  }

  void iterate(boolean learning) {
    for (int part = 0; part < Walker.PARTS - 1; part++) {
      begin(part);
    }
    finish(learning);
  }

  /** Makes one of the three parts of the moves that hold the path still. */
  void begin(int part) {
    if (part == 0) {
      int edits = state.labels.edits();
      pathMoves.runForOutliers();
      // The rate of outliers is no part of the likelihood.
      if (state.labels.edits() == edits) {
        return;
      }
    } else if (part == 1) {
      pathMoves.runForSpread();
    } else {
      pathMoves.runForChanges();
      if (faintRuns.isDue(tuning.seasons.runShare())) {
        faintDrifts.run(tuning.archive);
      }
      slides.runForEffects();
      if (patternJumps != null) {
        patternJumps.run();
      }
    }
    stepper.heldLogLikelihood = Double.NaN;
  }

  void finish(boolean learning) {
    stepper.learning = learning;
    boolean windowed = windows != null && tuning.boldness() < WINDOWS_BELOW;
    if (windowed) {
      windows.run(tuning.blockLength(0, random));
      for (int i = 0; i < SLIDES; i++) {
        slides.runForAll();
      }
      if (faintNoise != null && tuning.readings == null && !tuning.stepsOnly) {
        faintNoise.run();
      }
    }
    if (!windowed || boldSteps.isDue(tuning.boldness() + WINDOWED_SHARE)) {
      stepAll();
      tradeEffect();
    } else if (stillSteps.isDue(STILL_SHARE)) {
      stepStill();
    }
    if (learning) {
      tuning.observe(state);
      tuning.seasons.observe(faintDrifts.strongest());
    }
  }

  private void stepAll() {
    if (coreMoves == null || wholeSteps.isDue(tuning.wholeShare(shift != null))) {
      boolean moves = shift == null || random.nextDouble() < 2 * tuning.entanglement();
      stepper.step(wholeMoves, moves ? withOuter(inner) : new int[0], Renews.LABELS_AND_PATH);
      for (int i = coreMoves == null ? 0 : tuning.heldRounds(); i > 0; i--) {
        runHeldRound();
      }
      return;
    }
    if (shift != null && shifts.isDue(SHIFT_SHARE)) {
      stepper.shift(whole, shift, seasonShapes);
    }
    stepCore();
    stepOuter();
    if (random.nextDouble() < tuning.effectShare(shift != null)) {
      toggleEffect();
    }
  }

  private void stepCore() {
    state.holdCovariates(held);
    stepper.step(coreMoves, inner, Renews.LABELS_AND_PATH);
  }

  /** Makes the moves of a model without covariates. */
  private void runHeldRound() {
    pathMoves.runForOutliers();
    pathMoves.runForSpread();
    pathMoves.runForChanges();
    stepper.heldLogLikelihood = Double.NaN;
    stepCore();
  }

  /** Now and then moves the covariates' parameters, and redraws their effects. */
  private void stepOuter() {
    double entanglement = tuning.entanglement();
    double redrawShare = Math.min(1, REDRAW_SHARE + entanglement);
    double share = redrawShare + (shift == null ? 0 : DRIFT_SHARE * (1 - redrawShare));
    if (outerSteps.isDue(share)) {
      double unshifted = Math.min(1, entanglement * (1 + 2 * entanglement)) * redrawShare / share;
      boolean redraws = shift == null || outerRedraws.isDue(unshifted);
      stepper.step(wholeMoves, withOuter(new int[0]), redraws ? Renews.PATH : Renews.PATH_IF_MOVED);
    }
  }

  /** Now and then tries to add a jump of a covariate's effect, or to remove one. */
  void toggleEffect() {
    double pick = wholeMoves.effects.applies() ? random.nextDouble() : 1;
    if (pick < EffectToggle.ADD_SHARE) {
      stepper.step(wholeMoves, new int[] {ScaleMoves.ADD_EFFECT}, Renews.PATH_IF_TOGGLED);
    } else if (pick < EffectToggle.ADD_SHARE + EffectToggle.REMOVE_SHARE
        && state.effectJumps() > 0) {
      stepper.step(wholeMoves, new int[] {ScaleMoves.REMOVE_EFFECT}, Renews.PATH_IF_TOGGLED);
    }
  }

  /** Now and then tries to trade such a jump for drift, or the reverse. */
  void tradeEffect() {
    if (!tuning.effectLaws.isEmpty() && random.nextDouble() < tuning.tradeShare()) {
      stepper.step(wholeMoves, new int[] {ScaleMoves.TRADE_EFFECT}, Renews.PATH_IF_TOGGLED);
    }
  }

  /** Moves the parameters, and the path only as far as it must follow them. */
  private void stepStill() {
    if (tuning.readings == null) {
      stepper.propose(wholeMoves, withOuter(still), Renews.PATH_IF_MOVED, 0);
    } else {
      stepper.propose(wholeMoves, withOuter(inner), Renews.PATH, 0);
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
    if (Double.isNaN(stepper.heldLogLikelihood)) {
      state.holdCovariates(held);
      // With no covariates nothing is held, and only the whole view has the offset.
      View view = model.layout.regressors() == 0 ? whole : core;
      view.use(state.values);
      stepper.heldLogLikelihood = view.kalman.skimLogLikelihood();
    }
    return stepper.heldLogLikelihood;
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
}
