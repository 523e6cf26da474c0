package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.mcmc.moves.Stage.BLOCK;
import static org.dglmppm.additive.mcmc.moves.Stage.CORE_PARAMETERS;
import static org.dglmppm.additive.mcmc.moves.Stage.EFFECT_PARAMETERS;
import static org.dglmppm.additive.mcmc.moves.Stage.OUTLIERS;
import static org.dglmppm.additive.mcmc.moves.Stage.PATH;
import static org.dglmppm.additive.mcmc.moves.Stage.RATES;
import static org.dglmppm.additive.mcmc.moves.Stage.SPREAD;

import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.dglmppm.additive.kalman.PatternShift;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.moves.Stage;
import org.dglmppm.additive.mcmc.moves.Tuning;
import org.dglmppm.additive.mcmc.moves.indices.IndexArcs;
import org.dglmppm.additive.mcmc.moves.indices.IndexCourses;
import org.dglmppm.additive.mcmc.moves.indices.IndexEdges;
import org.dglmppm.additive.mcmc.moves.indices.IndexPeaks;
import org.dglmppm.additive.mcmc.moves.indices.IndexScales;
import org.dglmppm.additive.mcmc.moves.indices.IndexTrades;
import org.dglmppm.additive.mcmc.moves.labels.LabelMove;
import org.dglmppm.additive.mcmc.moves.labels.ModeJump;
import org.dglmppm.additive.mcmc.moves.labels.ShiftMove;
import org.dglmppm.additive.mcmc.moves.labels.SwapMove;
import org.dglmppm.additive.mcmc.moves.noise.CollapsedVariance;
import org.dglmppm.additive.mcmc.moves.noise.DispersionMove;
import org.dglmppm.additive.mcmc.moves.noise.Imputation;
import org.dglmppm.additive.mcmc.moves.noise.OutlierFlips;
import org.dglmppm.additive.mcmc.moves.noise.OutlierRedraw;
import org.dglmppm.additive.mcmc.moves.noise.VarianceMoves;
import org.dglmppm.additive.mcmc.moves.parameters.BreakRates;
import org.dglmppm.additive.mcmc.moves.parameters.DifferentialEvolution;
import org.dglmppm.additive.mcmc.moves.parameters.JumpSizes;
import org.dglmppm.additive.mcmc.moves.parameters.LabelRates;
import org.dglmppm.additive.mcmc.moves.parameters.ParameterMove;
import org.dglmppm.additive.mcmc.moves.parameters.SeasonShapes;
import org.dglmppm.additive.mcmc.moves.path.CollapsedUpdate;
import org.dglmppm.additive.mcmc.moves.path.CollapsedUpdate.Renews;
import org.dglmppm.additive.mcmc.moves.path.EffectShift;
import org.dglmppm.additive.mcmc.moves.path.FaintNoise;
import org.dglmppm.additive.mcmc.moves.path.JumpSlides;
import org.dglmppm.additive.mcmc.moves.path.Windows;
import org.dglmppm.additive.mcmc.moves.zeros.JumpToggles;
import org.dglmppm.additive.mcmc.moves.zeros.ZeroChanges;
import org.dglmppm.additive.mcmc.moves.zeros.ZeroShare;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Require;

/** The whole schedule of an iteration. Within a stage, moves come in the table's order. */
@SuppressWarnings("UnnecessaryLambda") // Named conditions keep the table's rows short.
public final class MoveSchedule {
  private static final Predicate<AdditiveModel> ANY = model -> true;
  private static final Predicate<AdditiveModel> APPROXIMATED = model -> !model.isNormal();
  private static final Predicate<AdditiveModel> LEVELLED =
      model -> model.layout.termAt(Layout.LEVEL) >= 0;
  private static final Predicate<AdditiveModel> OUTLYING =
      model -> !model.isOff(AdditiveModel.OUTLIER_RATE);
  private static final Predicate<AdditiveModel> UNEVEN_NOISE =
      model -> model.isNormal() && !model.isOff(AdditiveModel.VARIANCE_SHARE);
  private static final Predicate<AdditiveModel> SEASONAL =
      model -> SeasonShapes.seasons(model).length > 0;
  private static final Predicate<AdditiveModel> COVARIATES = model -> model.layout.regressors() > 0;
  private static final Predicate<AdditiveModel> INDEXED = model -> !model.phases.isEmpty();
  private static final Predicate<AdditiveModel> HOLDING = Views::holdsEffects;

  static final List<ScheduledMove> ALL =
      List.of(
          row("imputation", OUTLIERS, Imputation::applies, always(1), Imputation::new),
          row("outlier_redraw", OUTLIERS, OUTLYING, always(0.35), OutlierRedraw::new),
          row("outlier_flips", OUTLIERS, OUTLYING, always(0.6), OutlierFlips::new),
          row("dispersion", SPREAD, APPROXIMATED, always(1), DispersionMove::new),
          row(
              "variance_changes",
              SPREAD,
              UNEVEN_NOISE,
              always(0.7),
              c -> new VarianceMoves(c, false)),
          row(
              "variance_or_outliers",
              SPREAD,
              UNEVEN_NOISE,
              always(0.15),
              c -> new VarianceMoves(c, true)),
          row(
              "zero_share",
              SPREAD,
              model -> model.prior(AdditiveModel.ZEROS).isSampled(),
              always(1),
              ZeroShare::new),
          row("zero_changes", SPREAD, ZeroChanges::applies, always(1), ZeroChanges::new),
          row("jump_toggles", RATES, JumpToggles::applies, always(1), JumpToggles::new),
          row("label_rates", RATES, ANY, always(0.55), LabelRates::new),
          row("season_shapes", RATES, SEASONAL, always(1), SeasonShapes::new),
          row("jump_sizes", RATES, ANY, always(1), JumpSizes::new),
          row("break_rates", RATES, ANY, always(1), BreakRates::new),
          row(
              "jump_slides",
              RATES,
              JumpSlides::applies,
              t -> t.usesWindows() ? 2 : Math.min(2, 4 * t.effectJumps()),
              JumpSlides::new),
          row("index_trades", PATH, INDEXED, always(2), IndexTrades::new),
          row(
              "index_edges",
              PATH,
              INDEXED.and(AdditiveModel::hasLevelJumps),
              always(0.5),
              IndexEdges::new),
          row("index_peaks", PATH, INDEXED.and(OUTLYING), always(0.5), IndexPeaks::new),
          row("index_arcs", PATH, INDEXED, always(2), IndexArcs::new),
          row("index_courses", PATH, INDEXED, always(2), IndexCourses::new),
          row("index_scales", PATH, INDEXED, always(1.5), IndexScales::new),
          row(
              "windows",
              PATH,
              APPROXIMATED.and(LEVELLED),
              t -> t.usesWindows() ? 1 : 0,
              Windows::new),
          row(
              "faint_noise",
              PATH,
              FaintNoise::applies,
              t -> t.usesWindows() && !t.stepsOnly() ? 1 : 0,
              FaintNoise::new),
          row(
              "parameter_update",
              PATH,
              APPROXIMATED,
              t -> 0.55 * (1 - t.globalShare()),
              whole(Renews.PATH_AS_NEEDED, CORE_PARAMETERS, EFFECT_PARAMETERS)),
          row(
              "effect_shift",
              PATH,
              HOLDING.and(PatternShift::applies),
              global(t -> 0.45),
              EffectShift::new),
          row(
              "effect_update",
              PATH,
              HOLDING,
              global(t -> 0.35),
              c ->
                  whole(
                          PatternShift.applies(c.model()) ? Renews.PATH_IF_MOVED : Renews.PATH,
                          EFFECT_PARAMETERS)
                      .apply(c)),
          row(
              "effect_labels",
              PATH,
              HOLDING,
              global(t -> 0.04 + Math.min(0.1, t.effectJumps())),
              whole(Renews.LABELS_AND_PATH)),
          row(
              "core_update",
              PATH,
              HOLDING,
              global(t -> 1),
              c -> new CollapsedUpdate(c, true, Renews.LABELS_AND_PATH, CORE_PARAMETERS)),
          row(
              "whole_update",
              PATH,
              ANY,
              global(t -> HOLDING.test(t.model()) ? t.confounding() : 1),
              whole(Renews.LABELS_AND_PATH, CORE_PARAMETERS, EFFECT_PARAMETERS)),
          row(
              "core_parameters",
              CORE_PARAMETERS,
              ANY,
              always(1),
              c -> new ParameterMove(c, ParameterMove.ofCore(c.model()), Integer.MAX_VALUE)),
          row(
              "variance_stretches",
              CORE_PARAMETERS,
              CollapsedVariance::applies,
              t -> t.slow() ? 5 * t.fewBreaks() : 0,
              CollapsedVariance::new),
          row(
              "mode_jump",
              CORE_PARAMETERS,
              AdditiveModel::hasLevelJumps,
              t -> t.modes().isPresent() ? t.modeShare() : 0,
              ModeJump::new),
          row(
              "joint_parameters",
              CORE_PARAMETERS,
              ANY,
              t -> t.slow() ? 3 : t.modes().isPresent() ? 0 : 1,
              DifferentialEvolution::new),
          row(
              "effect_drifts",
              EFFECT_PARAMETERS,
              COVARIATES,
              always(1),
              c -> new ParameterMove(c, ParameterMove.ofEffects(c.model(), true), 3)),
          row(
              "effect_shapes",
              EFFECT_PARAMETERS,
              COVARIATES,
              t -> t.slow() ? 1.5 : 0.45,
              c -> new ParameterMove(c, ParameterMove.ofEffects(c.model(), false), 1)),
          row(
              "labels",
              BLOCK,
              ANY,
              t -> t.slow() ? 2 : 1,
              c -> new LabelMove(c.view(), false, c.random())),
          row(
              "swap",
              BLOCK,
              OUTLYING.and(AdditiveModel::hasLevelJumps),
              always(0.6),
              SwapMove::new),
          row("shift", BLOCK, ANY, always(0.6), ShiftMove::new));

  private MoveSchedule() {}

  private static ScheduledMove row(
      String name,
      Stage stage,
      Predicate<AdditiveModel> applies,
      ToDoubleFunction<Tuning> rate,
      Function<MoveContext, Move> build) {
    return new ScheduledMove(name, stage, applies, rate, build);
  }

  private static ToDoubleFunction<Tuning> always(double rate) {
    return tuning -> rate;
  }

  /** The rate of a proposal for the whole series, which falls where windows do its work. */
  private static ToDoubleFunction<Tuning> global(ToDoubleFunction<Tuning> rate) {
    return tuning -> tuning.globalShare() * rate.applyAsDouble(tuning);
  }

  private static Function<MoveContext, Move> whole(Renews renews, Stage... stages) {
    return context -> new CollapsedUpdate(context, false, renews, stages);
  }

  /** Refuses names that are not those of moves. */
  public static void checkNames(Set<String> names) {
    List<String> known = ALL.stream().map(ScheduledMove::name).toList();
    Require.that(known.containsAll(names), "without must name moves among %s", known);
  }

  /** Returns the rows that a model has, less some. */
  static List<ScheduledMove> of(AdditiveModel model, Set<String> without) {
    return ALL.stream()
        .filter(row -> row.applies().test(model) && !without.contains(row.name()))
        .toList();
  }
}
