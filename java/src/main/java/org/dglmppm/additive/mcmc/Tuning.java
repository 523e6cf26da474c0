package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Term;

/** What one chain learns in warm-up, and keeps as it is afterwards. */
final class Tuning {
  /** Below this many rows, the work at a block's edges outweighs that inside it. */
  private static final int SHORTEST_BLOCK = 8;

  /** Blocks this long already hold most of a change's likely places. */
  private static final int USUAL_BLOCK = 64;

  /** Long blocks are dear, and only a vague change needs them. */
  private static final double LONG_BLOCK_SHARE = 0.06;

  /** A covariate that competes with the level must move with its labels about every other time. */
  private static final double SMOOTH_SHARE = 0.4;

  /** Bolder proposals than this rate allows are lost more often than they gain. */
  private static final double WANTED_ACCEPTANCE = 0.5;

  /** A run of rejections must not stop the chain for good. */
  private static final double LEAST_BOLDNESS = 1e-3;

  /** Any boldness under 1 needs a dearer draw, so a few late rejections must not bring it. */
  private static final double MOST_DARING = 2.5;

  /** The least share of iterations that move the labels with the covariates' effects free. */
  private static final double WHOLE_SHARE = 0.04;

  /**
   * {@link PatternJumps} can find a first jump alone, so until then this share of those will do.
   */
  private static final double UNJUMPED_SHARE = 0.15;

  /** An effect that has jumped in a third of the draws is traded in every iteration. */
  private static final double TRADES_PER_JUMP = 3;

  /** The least share of the variance's updates that are made while it has no change. */
  private static final double QUIET_SHARE = 0.22;

  // Of those updates, the share that sum the outliers out. The others are cheaper and sharper.
  private static final double LEAST_RAW_SHARE = 0.1;
  private static final double MOST_RAW_SHARE = 0.8;

  /**
   * Up to this doubt about the outliers and the changes of variance, their cheaper moves suffice.
   */
  private static final double SLIGHT_DOUBT = 0.2;

  // How often an iteration tries a VarianceToggle, at a pass of the filter each.
  private static final double LEAST_TOGGLES = 0.1;
  private static final double TOGGLES_PER_CHANGE = 0.5;
  private static final double MOST_TOGGLES = 3;

  // Chains that are slow even with fresh readings mostly stick between a brief block and outliers,
  // or in a change of variance. Those moves then get this many times their turns.
  private static final int SLOW_SIDE_MOVES = 4;
  private static final double SLOW_TOGGLES = 2;

  /** The share of steps for the labels that do sweep them, the dearest move. */
  private static final double SWEEP_SHARE = 0.8;

  /** Fewer will do where {@link Readings} propose every jump that a sweep could. */
  private static final double READ_SWEEP_SHARE = 0.6;

  /** So many rounds with the covariates held cost about half a step with them free. */
  private static final int COLUMNS_PER_HELD_ROUND = 3;

  private static final int MOST_HELD_ROUNDS = 6;

  final SeasonTuning seasons = new SeasonTuning();

  Archive archive;
  SiteLaw varianceSites;

  /** Null until the chains have found some. */
  Readings readings;

  List<EffectLaw> effectLaws = List.of();

  /** Whether the chains have proved to mix slowly. */
  boolean slow;

  /** Whether the level may neither drift nor the noise be autocorrelated, for now. */
  boolean stepsOnly;

  /** The {@link #boldness} before it is capped at 1. */
  double daring;

  private final AdditiveModel model;
  private final double smoothShare;
  private double heldShare;
  private double marks;
  private double breaks;
  private double effectJumps;
  private double outliers;
  private double outlierVariance;
  private double varianceChanges = 0.3;

  Tuning(AdditiveModel model) {
    this.model = model;
    archive = new Archive(model, List.of());
    varianceSites = new SiteLaw(model, List.of());
    smoothShare = hasSmoothCovariate(model) ? SMOOTH_SHARE : 0;
    marks = model.length() / 50.0;
    // Starting low spares a long series the many rejections that it would take to get there.
    daring = Math.min(1, 3000.0 / model.length());
  }

  /** A covariate that changes little from row to row competes with the level. Seasons repeat. */
  private static boolean hasSmoothCovariate(AdditiveModel model) {
    int width = model.layout.regressors();
    for (Term term : model.layout.terms()) {
      for (int j = term.from(); term.kind() == Term.Kind.COEFFICIENT && j < term.to(); j++) {
        double steps = 0;
        double squares = 0;
        for (int at = width + j - model.layout.first(); at < model.z.length; at += width) {
          steps += Math.pow(model.z[at] - model.z[at - width], 2);
          squares += model.z[at] * model.z[at];
        }
        if (steps < squares / 2) {
          return true;
        }
      }
    }
    return false;
  }

  void adopt(Tuning other) {
    daring = other.daring;
    marks = other.marks;
    breaks = other.breaks;
    effectJumps = other.effectJumps;
    outliers = other.outliers;
    outlierVariance = other.outlierVariance;
    varianceChanges = other.varianceChanges;
  }

  void observe(ChainState state) {
    Labels labels = state.labels;
    double[] drift = state.values.drift;
    double noise =
        model.isNormal()
            ? state.values.noiseVariance(labels.scaleAt(model.length() / 2))
            : model.scales.noise() * model.scales.noise();
    double held = Arrays.stream(drift, model.layout.first(), drift.length).sum();
    // Drifting effects take up about this share of the noise.
    heldShare +=
        0.05 * (Math.min(1, Math.sqrt(held * model.layout.regressors() / noise) / 2) - heldShare);
    marks += 0.05 * (labels.breakCount() + 0.2 * labels.count(labels.outlierTrack) - marks);
    breaks += 0.05 * (labels.breakCount() - breaks);
    effectJumps += 0.05 * (state.effectJumps() - effectJumps);
    double surplus = labels.count(labels.outlierTrack) - outliers;
    outliers += 0.05 * surplus;
    outlierVariance += 0.02 * (Math.min(surplus * surplus, 4 * outliers + 4) - outlierVariance);
    varianceChanges += 0.03 * (labels.count(labels.varianceTrack) - varianceChanges);
  }

  void observeProposal(double logRatio) {
    double acceptance = logRatio >= 0 ? 1 : logRatio < 0 ? Math.exp(logRatio) : 0;
    double moved = daring * Math.exp(0.5 * (acceptance - WANTED_ACCEPTANCE));
    daring = Math.max(LEAST_BOLDNESS, Math.min(MOST_DARING, moved));
  }

  /**
   * Outside the Normal family: the share of the blocks and of the path's variance that a proposal
   * for the whole series renews.
   */
  double boldness() {
    return Math.min(1, daring);
  }

  /** Draws a block length, mostly one that leaves most blocks without a mark. */
  int blockLength(int dimension, SplittableRandom random) {
    double usual = Math.min(USUAL_BLOCK, model.length() / (3.5 * marks + 2));
    double stretch = random.nextDouble() < LONG_BLOCK_SHARE ? 16 : 2;
    double length = Math.max(Math.max(SHORTEST_BLOCK, dimension), usual);
    if (!model.steps.isPlain() && random.nextBoolean()) {
      // That length suits outliers; a break can move only within a block of several steps.
      double steps = Math.min(USUAL_BLOCK, model.steps.count() / (2 * breaks + 2));
      length = Math.max(length, Math.max(SHORTEST_BLOCK, steps) * model.steps.rowsPerStep());
    }
    return (int)
        Math.min(Sweep.longestBlock(model), length * Math.pow(stretch, random.nextDouble()) / 1.4);
  }

  /**
   * Returns the share of iterations in which the covariates' effects are free while labels move.
   */
  double wholeShare(boolean repeating) {
    return WHOLE_SHARE * effectShare(repeating) + heldShare + smoothShare;
  }

  /** Returns how many rounds with the effects held follow a step in which they are free. */
  int heldRounds() {
    int affordable = model.layout.regressors() / COLUMNS_PER_HELD_ROUND;
    return slow ? Math.min(MOST_HELD_ROUNDS, affordable) : 0;
  }

  /** Takes the number of terms that are free. */
  double sweepShare(int terms) {
    return slow ? 1 : readings != null && terms == 1 ? READ_SWEEP_SHARE : SWEEP_SHARE;
  }

  /** Returns how many of its rarer moves a sweep makes in each block. */
  int sideMoves() {
    return slow ? SLOW_SIDE_MOVES : 1;
  }

  /** Returns the share of the filter's moves on the effects' jumps that are worth making. */
  double effectShare(boolean repeating) {
    return repeating ? Math.min(1, UNJUMPED_SHARE + effectJumps) : 1;
  }

  /**
   * Returns roughly how much of the data the covariates' effects take up, and so should move with.
   */
  double entanglement() {
    return 2.0 * model.layout.regressors() / model.length() + heldShare;
  }

  /** Returns the share of iterations that try {@link EffectToggle#trade}, at two passes each. */
  double tradeShare() {
    double seen = 0;
    for (EffectLaw law : effectLaws) {
      seen += law.seen();
    }
    return TRADES_PER_JUMP * seen;
  }

  /** Returns how often an iteration updates the changes of variance, on average. */
  double varianceRuns() {
    return 1 + Math.min(1, varianceChanges) + roughness();
  }

  /** Returns the share of those updates that are made while there is no such change. */
  double quietShare() {
    return Math.min(1, QUIET_SHARE + 2 * varianceChanges + roughness());
  }

  /** Returns the share of them that sum the outliers out. */
  double rawShare() {
    return LEAST_RAW_SHARE + (MOST_RAW_SHARE - LEAST_RAW_SHARE) * roughness();
  }

  /** Returns the share of iterations that redraw all changes of variance at once. */
  double redrawShare() {
    return roughness() + varianceSites.doubt() - SLIGHT_DOUBT;
  }

  /** Returns how often an iteration offers one with a jump of the level, on average. */
  double varianceToggles() {
    double wanted = LEAST_TOGGLES + TOGGLES_PER_CHANGE * varianceChanges + varianceSites.doubt();
    return Math.min(MOST_TOGGLES, slow ? SLOW_TOGGLES * wanted : wanted);
  }

  /** Returns 0 to 1 as the outliers' number, and with it their rate and the noise, is in doubt. */
  double roughness() {
    // Clean noise has a variance of about 1, and clear spikes of about 3.
    return Math.max(0, Math.min(1, (outlierVariance - 3) / (10 + model.length() / 300.0)));
  }
}
