package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.numeric.Variates;

/** Trades a short run of outliers for a level jump at each of its ends, or the reverse. */
final class SwapMove {
  /** Beyond this many rows, a block of their own always explains them better. */
  private static final int LONGEST = 6;

  private final Block block;
  private final Labels labels;
  private final SplittableRandom random;
  private final int levelTrack;
  private final Ladder outlierLadder;
  private final int[] before = new int[LONGEST + 2];

  SwapMove(Block block, int levelTrack, SplittableRandom random) {
    this.block = block;
    this.levelTrack = levelTrack;
    this.random = random;
    labels = block.labels;
    outlierLadder = LabelPrior.ladder(block.frame.model, labels.outlierTrack);
  }

  private boolean isLoneLevelJump(int t) {
    return labels.jumps[t] == 1
        && labels.tracks[levelTrack][t] != 0
        && !block.frame.model.isKnown(t);
  }

  /** Counts the runs that can be traded; on reaching number {@code wanted}, returns its code. */
  private int scan(int wanted) {
    byte[] outliers = labels.tracks[labels.outlierTrack];
    int count = 0;
    for (int from = labels.nextMark(block.firstSite);
        from < block.limit;
        from = labels.nextMark(from + 1)) {
      boolean asBlock = labels.jumps[from] > 0;
      if (asBlock ? !isLoneLevelJump(from) : outliers[from] == 0) {
        continue;
      }
      for (int to = from + 1; to <= from + LONGEST && to < block.limit; to++) {
        if ((outliers[to - 1] == 0) != asBlock || !block.frame.model.response.isObserved(to - 1)) {
          break;
        }
        if ((asBlock ? isLoneLevelJump(to) : labels.jumps[to] == 0) && count++ == wanted) {
          return (from << 3) + to - from;
        }
        if (labels.jumps[to] > 0) {
          break;
        }
      }
    }
    return count;
  }

  void run() {
    int choices = scan(-1);
    if (choices == 0) {
      return;
    }
    int code = scan(random.nextInt(choices));
    int from = code >> 3;
    int length = code & 7;
    boolean toOutliers = labels.jumps[from] > 0;
    double logRatio = -block.logPosterior();
    for (int i = 0; i < length + 2; i++) {
      boolean isOutlier = i < length;
      Ladder ladder = isOutlier ? outlierLadder : Ladder.LEVEL;
      before[i] = labels.tracks[track(i, length)][row(i, from, length)];
      int size = isOutlier == toOutliers ? ladder.propose(random) : 0;
      logRatio += size == 0 ? ladder.logProposal(before[i]) : -ladder.logProposal(size);
      block.set(track(i, length), row(i, from, length), size);
    }
    logRatio += block.logPosterior() + Math.log((double) choices / scan(-1));
    if (!(Variates.logUniform(random) < logRatio)) {
      for (int i = 0; i < length + 2; i++) {
        block.set(track(i, length), row(i, from, length), before[i]);
      }
    }
  }

  // The marks of a trade are numbered: the run's rows, then its two ends.
  private int track(int mark, int length) {
    return mark < length ? labels.outlierTrack : levelTrack;
  }

  private static int row(int mark, int from, int length) {
    return mark <= length ? from + mark % length : from + length;
  }
}
