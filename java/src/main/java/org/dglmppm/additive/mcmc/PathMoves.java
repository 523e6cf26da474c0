package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;

/** The moves that hold the path still, and so take no filtering. */
final class PathMoves {
  /**
   * The share of iterations that flip outliers, and that move their rates and the seasons' shapes.
   */
  private static final double OUTLIER_SHARE = 0.55;

  /** Of those, the share that redraw all outliers. A long series has more that are in doubt. */
  private static final double REDRAW_SHARE = 0.28;

  private static final double LONG_REDRAW_SHARE = 0.45;

  /**
   * What those shares gain where the outliers are in most doubt, with no {@link VarianceRedraw}.
   */
  private static final double ROUGH_SHARE = 0.5;

  private final ChainState state;
  private final AdditiveModel model;
  private final Tuning tuning;
  private final StandIns standIns;
  private final SplittableRandom random;
  private final OutlierRatios ratios;
  private final OutlierRedraw redraw;
  private final VarianceMoves varianceMoves;
  private final VarianceSlides varianceSlides;
  private final VarianceRedraw varianceRedraw;
  private final RateMoves rateMoves;
  private final JumpSizes jumpSizes;
  private final SeasonShapes seasonShapes;
  private final Turns outlierFlips;
  private final Turns outlierRedraws;
  private final Turns varianceRedraws;
  private final Turns varianceRuns;
  private final Turns markRates;

  /** {@code standIns} is null in the Normal family. */
  PathMoves(
      ChainState state,
      Tuning tuning,
      StandIns standIns,
      SeasonShapes seasonShapes,
      SplittableRandom random) {
    this.state = state;
    this.tuning = tuning;
    this.standIns = standIns;
    this.seasonShapes = seasonShapes;
    this.random = random;
    model = state.model;
    ratios = new OutlierRatios(state, standIns, random);
    redraw = new OutlierRedraw(state, ratios, random);
    RawResiduals raw =
        model.isOff(AdditiveModel.VARIANCE_SHARE) ? null : new RawResiduals(state, random);
    varianceMoves = raw == null ? null : new VarianceMoves(state, raw, random);
    varianceSlides =
        varianceMoves != null && Scout.applies(model) ? new VarianceSlides(state, random) : null;
    varianceRedraw = VarianceRedraw.applies(model) ? new VarianceRedraw(state, raw, random) : null;
    rateMoves = new RateMoves(state, random);
    jumpSizes = new JumpSizes(state, random);
    outlierFlips = new Turns(random);
    outlierRedraws = new Turns(random);
    varianceRedraws = new Turns(random);
    varianceRuns = new Turns(random);
    markRates = new Turns(random);
  }

  void runForOutliers() {
    double more = varianceRedraw == null ? ROUGH_SHARE * tuning.roughness() : 0;
    if (!outlierFlips.isDue(OUTLIER_SHARE + more)) {
      return;
    }
    double share = model.length() > Readings.LONGEST ? LONG_REDRAW_SHARE : REDRAW_SHARE;
    boolean redraws = outlierRedraws.isDue(share + more);
    if (OutlierRatios.apply(state.values)) {
      ratios.read();
      if (redraws) {
        redraw.run(tuning.archive);
      }
      OutlierFlips.run(state, ratios, random);
    }
  }

  /** Moves the Normal variance and its changes, or another family's dispersion. */
  void runForSpread() {
    if (standIns != null) {
      moveDispersion();
    }
    if (varianceRedraw != null && varianceRedraws.isDue(tuning.redrawShare())) {
      varianceRedraw.run(tuning.archive);
    }
    if (varianceMoves != null) {
      for (int i = varianceRuns.count(tuning.varianceRuns()); i > 0; i--) {
        varianceMoves.run(tuning);
      }
      varianceMoves.redrawSteady();
    }
    if (varianceSlides != null) {
      varianceSlides.run();
    }
  }

  /** Moves the rates and sizes of all marks, and the seasons' shapes. */
  void runForChanges() {
    if (markRates.isDue(OUTLIER_SHARE)) {
      rateMoves.runForMarks(tuning.archive);
      seasonShapes.run(tuning.archive);
    }
    int[] sites = state.labels.breaks();
    jumpSizes.run(AdditiveModel.JUMP, sites, tuning.archive);
    jumpSizes.run(AdditiveModel.SLOPE_JUMP, sites, tuning.archive);
    rateMoves.runForBreaks(sites, tuning.archive);
    if (standIns != null) {
      standIns.acceptClasses();
    }
  }

  /** This needs no stand-ins, whose errors grow with the series. */
  private void moveDispersion() {
    if (!model.prior(AdditiveModel.DISPERSION).isSampled()) {
      return;
    }
    double old = state.values.coordinates[AdditiveModel.DISPERSION];
    Archive.Step step = tuning.archive.propose(AdditiveModel.DISPERSION, old, random);
    Values moved = state.values.with(AdditiveModel.DISPERSION, step.coordinate());
    if (Variates.logUniform(random) < step.logOdds() + standIns.logGainAt(moved.dispersion)) {
      state.values = moved;
      standIns.acceptDispersion();
    }
  }
}
