package org.dglmppm.additive.mcmc.moves.labels;

import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.Block;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Fast;

/**
 * Trades a few rows that begin and end with an outlier for a block of their own, or the reverse.
 * The rows between may be outliers in either form. An end that a break or the series already bounds
 * gets no jump.
 */
public final class SwapMove implements Move {
  /** Longer stretches are rarely read as outliers. */
  private static final int LONGEST = 8;

  /** A lone outlier is common and seldom a block, so only this share of runs offer those. */
  private static final double SINGLE_SHARE = 0.1;

  /** The share of jumps that are proposed the way that the responses go, the rest being blind. */
  private static final double LIKELY_SHARE = 0.6;

  // The bounds on the chance that a row between the ends is proposed as an outlier.
  private static final double LEAST_CHANCE = 0.05;
  private static final double MOST_CHANCE = 0.85;

  /** Rows {@code from} to {@code to - 1}, and whether a jump comes or goes at each end. */
  private record Trade(int from, int to, boolean left, boolean right) {}

  private final Block block;
  private final Frame frame;
  private final Labels labels;
  private final SplittableRandom random;
  private final int levelTrack;
  private final SizeMixture outlierSizes;
  private final byte[] outliers;
  private final byte[] oldOutliers = new byte[LONGEST];

  private int shortest;
  private int offered;
  private int wanted;
  private Trade picked;

  public SwapMove(MoveContext context) {
    block = context.view().block;
    levelTrack = context.model().layout.termAt(Layout.LEVEL);
    random = context.random();
    frame = block.frame;
    labels = block.labels;
    outlierSizes = LabelPrior.sizes(frame.model, labels.outlierTrack);
    outliers = labels.tracks[labels.outlierTrack];
  }

  @Override
  public void apply(Metropolis rule) {
    shortest = random.nextDouble() < SINGLE_SHARE ? 1 : 2;
    int choices = block.prior.hasOutliers() ? scan(-1) : 0;
    if (choices == 0) {
      return;
    }
    scan(random.nextInt(choices));
    Trade trade = picked;
    boolean toBlock = outliers[trade.from] != 0;
    int oldLeft = trade.left ? labels.tracks[levelTrack][trade.from] : 0;
    int oldRight = trade.right ? labels.tracks[levelTrack][trade.to] : 0;
    System.arraycopy(outliers, trade.from, oldOutliers, 0, trade.to - trade.from);

    double logRatio = -block.logPosterior() + redrawOutliers(trade, toBlock);
    logRatio += trade.left ? toggleJump(trade.from) : 0;
    logRatio += trade.right ? toggleJump(trade.to) : 0;
    logRatio += block.logPosterior() + Fast.log((double) choices / scan(-1));
    if (!rule.accepts(logRatio)) {
      restore(trade, oldLeft, oldRight);
    }
  }

  /** Counts the trades on offer, and leaves the one with this number in {@link #picked}. */
  private int scan(int number) {
    wanted = number;
    offered = 0;
    for (int from = block.from == 0 ? 0 : labels.nextMark(block.from);
        from + shortest <= block.limit;
        from = labels.nextMark(from + 1)) {
      int last = Math.min(block.limit, from + LONGEST);
      for (int to = from + 1; to <= last && frame.model.response.isObserved(to - 1); to++) {
        if (to - from >= shortest && (outliers[from] == 0) == (outliers[to - 1] == 0)) {
          offerAll(from, to);
        }
        if (isBounded(to)) {
          break;
        }
      }
    }
    return offered;
  }

  private void offerAll(int from, int to) {
    if (outliers[from] != 0) {
      offer(from, to, !isBounded(from), !isBounded(to));
    } else if (isBounded(to)) {
      boolean left = isLoneLevelJump(from);
      boolean right = isLoneLevelJump(to);
      offer(from, to, left, right);
      if (left && right) {
        offer(from, to, true, false);
        offer(from, to, false, true);
      }
    }
  }

  /** The ends must be more like each other than like the rows that they would leave or join. */
  private void offer(int from, int to, boolean left, boolean right) {
    if (!(left || right) || (left && from < block.firstSite) || (right && to == block.limit)) {
      return;
    }
    Trade trade = new Trade(from, to, left, right);
    double spread = frame.plainObservation(from) - frame.plainObservation(to - 1);
    if (!(Math.abs(spread) > Math.abs(inside(trade) - outside(trade))) && offered++ == wanted) {
      picked = trade;
    }
  }

  private boolean isBounded(int site) {
    return site == 0 || site == outliers.length || labels.jumps[site] > 0;
  }

  private boolean isLoneLevelJump(int site) {
    return site < outliers.length
        && labels.jumps[site] == 1
        && labels.tracks[levelTrack][site] != 0
        && !frame.model.isKnown(site);
  }

  private double inside(Trade trade) {
    return (frame.plainObservation(trade.from) + frame.plainObservation(trade.to - 1)) / 2;
  }

  /** NaN if a row that it needs is missing. */
  private double outside(Trade trade) {
    double one = frame.plainObservation(trade.left ? trade.from - 1 : trade.to);
    return (one + frame.plainObservation(trade.right ? trade.to : trade.from - 1)) / 2;
  }

  /** Returns the log chance of proposing the old outliers, less that of the new. */
  private double redrawOutliers(Trade trade, boolean toBlock) {
    double outside = outside(trade);
    double reach = inside(trade) - outside;
    double logRatio = 0;
    for (int t = trade.from; t < trade.to; t++) {
      boolean isEnd = t == trade.from || t == trade.to - 1;
      double place = (frame.plainObservation(t) - outside) / reach;
      double inBlock = isEnd ? 0 : outlierChance(1 - place);
      double apart = isEnd ? 1 : outlierChance(place);
      double chance = toBlock ? inBlock : apart;
      int size = random.nextDouble() < chance ? outlierSizes.propose(random) : 0;
      logRatio += logProposal(outliers[t], toBlock ? apart : inBlock) - logProposal(size, chance);
      block.set(labels.outlierTrack, t, size);
    }
    return logRatio;
  }

  /** Takes a row's gap from its level, in units of the jump. */
  private static double outlierChance(double gap) {
    return Double.isNaN(gap) ? 0.5 : Math.max(LEAST_CHANCE, MOST_CHANCE * Math.min(1, gap * gap));
  }

  private double logProposal(int size, double chance) {
    return Fast.log(size == 0 ? 1 - chance : chance * outlierSizes.proposal(size));
  }

  /** Returns the log chance of proposing the jump, negated if it is new. */
  private double toggleJump(int site) {
    boolean rises = frame.plainObservation(site) > frame.plainObservation(site - 1);
    int likely = rises ? SizeMixture.RISE : SizeMixture.FALL;
    int size = labels.tracks[levelTrack][site];
    boolean adds = size == 0;
    if (adds) {
      size = random.nextDouble() < LIKELY_SHARE ? likely : SizeMixture.LEVEL.propose(random);
    }
    block.set(levelTrack, site, adds ? size : 0);
    double blind = (1 - LIKELY_SHARE) * SizeMixture.LEVEL.proposal(size);
    return (adds ? -1 : 1) * Fast.log(blind + (size == likely ? LIKELY_SHARE : 0));
  }

  private void restore(Trade trade, int left, int right) {
    for (int t = trade.from; t < trade.to; t++) {
      block.set(labels.outlierTrack, t, oldOutliers[t - trade.from]);
    }
    if (trade.left) {
      block.set(levelTrack, trade.from, left);
    }
    if (trade.right) {
      block.set(levelTrack, trade.to, right);
    }
  }
}
