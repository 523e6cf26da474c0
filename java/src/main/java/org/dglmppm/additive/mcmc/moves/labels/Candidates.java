package org.dglmppm.additive.mcmc.moves.labels;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.kalman.Scores;
import org.dglmppm.additive.mcmc.state.Block;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Rough;
import org.dglmppm.numeric.Variates;

/**
 * The marks that could be added to a block, each with its posterior odds against none. To spare
 * every candidate an exponential, the list sums {@link Rough} bounds on the odds, and thins a draw
 * to the exact ones.
 */
final class Candidates {
  /** Sums beyond this, or below one over it, are taken again in another unit. */
  private static final double LARGEST = 1e200;

  private final Block block;
  private final Frame frame;
  private final Labels labels;
  private final Scores scores;
  private final double[] siteLogOdds;
  private final double[] rowLogOdds;
  private final double[] noises;

  // A candidate's odds are exp(exponent) / sqrt(spread). Each kind has one for every row.
  private double[] exponents = new double[256];
  private double[] spreads = new double[exponents.length];
  private int[] kinds = new int[16];
  private int kindCount;
  private int rows;

  /** Running sums of the bounds, in units of exp(unit). */
  private double[] sums = new double[exponents.length];

  private double unit;
  private double total;

  Candidates(Block block) {
    int longest = Block.longest(block.frame.model);
    this.block = block;
    frame = block.frame;
    labels = block.labels;
    scores = block.scores;
    siteLogOdds = new double[longest];
    rowLogOdds = new double[longest];
    noises = new double[longest];
  }

  /** Empties the list. Jumps will be offered at every site, or only at {@code forced} if >= 0. */
  void begin(int forced) {
    kindCount = 0;
    rows = block.limit - block.from;
    if (forced >= 0) {
      Arrays.fill(siteLogOdds, 0, rows, Double.NEGATIVE_INFINITY);
      siteLogOdds[forced - block.from] = 0;
      return;
    }
    siteLogOdds[0] = Double.NEGATIVE_INFINITY;
    if (block.firstSite < block.limit) {
      block.prior.logSiteOdds(
          labels, block.firstSite, block.limit, siteLogOdds, block.firstSite - block.from);
    }
  }

  /** Makes room for one more kind of mark, and returns the place of its first row. */
  private int open(int track, int sizeClass) {
    if (kindCount == kinds.length) {
      kinds = Arrays.copyOf(kinds, 2 * kindCount);
    }
    kinds[kindCount++] = (track << 8) + sizeClass;
    if (kindCount * rows > exponents.length) {
      exponents = Arrays.copyOf(exponents, 2 * kindCount * rows);
      spreads = Arrays.copyOf(spreads, exponents.length);
      sums = new double[exponents.length];
    }
    return (kindCount - 1) * rows;
  }

  /** Offers a term's jumps of the classes up to {@code classes}. */
  void addJumps(int track, int classes) {
    Component term = frame.terms.get(track);
    for (int sizeClass = 1; sizeClass <= classes; sizeClass++) {
      double logOdds = block.prior.logOdds(track) + term.jumpSizes().logProbability(sizeClass);
      double variance = frame.values().jumpVariance(term, sizeClass);
      int at = open(track, sizeClass);
      if (term.width() > 1) {
        addJoint(at, variance, logOdds);
      } else {
        addShocks(at, term.from(), frame.values().jumpMean(term, sizeClass), variance, logOdds);
      }
    }
    for (int t = labels.nextMark(block.from); t < block.limit; t = labels.nextMark(t + 1)) {
      for (int back = 1; back <= classes && labels.tracks[track][t] != 0; back++) {
        exponents[(kindCount - back) * rows + t - block.from] = Double.NEGATIVE_INFINITY;
      }
    }
  }

  private void addJoint(int at, double variance, double logOdds) {
    for (int i = 0; i < rows; i++) {
      double prior = siteLogOdds[i] + logOdds;
      boolean possible = prior > Double.NEGATIVE_INFINITY;
      exponents[at + i] = possible ? prior + scores.logJointGain(block.from + i, variance) : prior;
      spreads[at + i] = 1;
    }
  }

  private void addShocks(int at, int column, double mean, double variance, double logOdds) {
    for (int i = 0; i < rows; i++) {
      double slope = scores.slope(block.from + i, column);
      double curvature = scores.curvature(block.from + i, column);
      double spread = 1 + variance * curvature;
      double gain = slope * (0.5 * variance * slope + mean) - 0.5 * mean * mean * curvature;
      exponents[at + i] = siteLogOdds[i] + logOdds + gain / spread;
      spreads[at + i] = spread;
    }
  }

  /** Offers outliers of the classes up to {@code classes}. */
  void addOutliers(int classes) {
    block.prior.logOutlierOdds(labels, block.from, block.limit, rowLogOdds);
    if (!frame.model.isNormal()) {
      addDroppedRows(open(labels.outlierTrack, 1));
      return;
    }
    frame.noises(block.from, block.limit, noises);
    for (int sizeClass = 1; sizeClass <= classes; sizeClass++) {
      int at = open(labels.outlierTrack, sizeClass);
      double logShare = SizeMixture.NORMAL_OUTLIER.logProbability(sizeClass);
      double sd = SizeMixture.NORMAL_OUTLIER.sd(sizeClass);
      for (int i = 0; i < rows; i++) {
        double slope = scores.slope(block.from + i, scores.observation);
        double variance = noises[i] * (sd * sd);
        double spread = 1 + variance * scores.curvature(block.from + i, scores.observation);
        exponents[at + i] = rowLogOdds[i] + logShare + 0.5 * variance * slope * slope / spread;
        spreads[at + i] = spread;
      }
    }
  }

  /** Dropping a row divides the likelihood by its density given all the others. */
  private void addDroppedRows(int at) {
    for (int i = 0; i < rows; i++) {
      double slope = scores.slope(block.from + i, scores.observation);
      double curvature = scores.curvature(block.from + i, scores.observation);
      double gain = frame.outlierGain(block.from + i) + 0.5 * slope * slope / curvature;
      exponents[at + i] = curvature > 0 ? rowLogOdds[i] + gain : Double.NEGATIVE_INFINITY;
      spreads[at + i] = curvature * (0.5 / Math.PI);
    }
  }

  private double logBound(int i) {
    return exponents[i] - 0.5 * Rough.log(spreads[i]);
  }

  private void sum() {
    double running = 0;
    for (int i = 0; i < kindCount * rows; i++) {
      running += Rough.exp(logBound(i) - unit);
      sums[i] = running;
    }
    total = running;
  }

  /** Closes the list, and returns the log of its summed bounds; NaN if rounding has lost them. */
  double close() {
    unit = 0;
    sum();
    if (!(total < LARGEST && total > 1 / LARGEST)) {
      unit = Double.NEGATIVE_INFINITY;
      for (int i = 0; i < kindCount * rows; i++) {
        unit = Math.max(unit, logBound(i));
      }
      sum();
    }
    return unit + Fast.log(total);
  }

  /**
   * Picks a candidate in proportion to the bounds. It is added to the block, and true returned,
   * with the share of its bound that its odds reach: nine times in ten or more.
   */
  boolean tryDraw(SplittableRandom random) {
    int pick = Variates.pick(sums, kindCount * rows, random);
    double logBound = logBound(pick) - unit;
    double slack = 0.5 * (Rough.log(spreads[pick]) - Fast.log(spreads[pick]));
    if (random.nextDouble() * Rough.exp(logBound) > Fast.exp(logBound + slack)) {
      return false;
    }
    block.set(kinds[pick / rows] >> 8, block.from + pick % rows, kinds[pick / rows] & 255);
    return true;
  }
}
