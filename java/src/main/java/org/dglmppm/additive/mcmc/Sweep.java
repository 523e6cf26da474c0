package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Kalman;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Layout;

/**
 * Updates the labels block by block, at a cost that is linear in the rows even when the state never
 * forgets. A forward sweep is the time reversal of a backward one, so a fair choice between them is
 * reversible and can serve as a Metropolis-Hastings proposal.
 */
final class Sweep {
  /** Scores are kept for a whole block, so this many steps bound their memory. */
  private static final int LONGEST_BLOCK = 512;

  // How often a block gets each of the moves that the main one cannot make.
  private static final double PAIR_SHARE = 0.06;
  private static final double SWAP_SHARE = 0.55;

  /**
   * How to sweep.
   *
   * @param share the chance that a block is updated at all
   * @param sideMoves how many other moves an update makes besides the main one
   * @param thorough whether every block's main move considers every kind of mark that it can
   */
  record Plan(int blockLength, double share, int sideMoves, boolean thorough, boolean forward) {}

  private final Kalman kalman;
  private final SplittableRandom random;
  private final Block block;
  private final MarkMove mark;
  private final PairMove pair;
  private final SwapMove swap;
  private final ShiftMove shift;
  private final int levelTrack;
  private final int size;
  private double[] moments = {};
  private double[] messages = {};
  private int from;
  private int to;
  private int limit;
  private int origin;
  private Plan plan;

  Sweep(Kalman kalman, SplittableRandom random) {
    this.kalman = kalman;
    this.random = random;
    int longest = Math.min(longestBlock(kalman.frame.model), kalman.frame.model.length());
    block = new Block(kalman, longest);
    Candidates candidates = new Candidates(block, longest);
    levelTrack = kalman.frame.model.layout.termAt(Layout.LEVEL);
    mark = new MarkMove(block, candidates, random);
    pair = new PairMove(block, candidates, levelTrack, random);
    swap = new SwapMove(block, levelTrack, random);
    shift = new ShiftMove(block, random);
    size = block.start.length;
  }

  /** Returns the most rows in a block. */
  static int longestBlock(AdditiveModel model) {
    return (int) Math.min(Short.MAX_VALUE, LONGEST_BLOCK * model.steps.rowsPerStep());
  }

  /** Sweeps the whole series. */
  void run(LabelPrior prior, Plan how) {
    int n = kalman.frame.model.length();
    run(0, n, n, kalman.frame.start(), prior, how);
  }

  /**
   * Sweeps rows {@code first} to {@code last - 1}, which follow the moments {@code start}. The jump
   * into the first stays, and so does everything from row {@code frozen} on.
   */
  void run(int first, int last, int frozen, double[] start, LabelPrior prior, Plan how) {
    from = first;
    to = last;
    limit = frozen;
    plan = how;
    block.prior = prior;
    origin = from - random.nextInt(plan.blockLength);
    int blocks = (to - origin + plan.blockLength - 1) / plan.blockLength;
    if (moments.length < (blocks + 1) * size) {
      moments = new double[(blocks + 2) * size];
    }
    double[] running = block.reference;
    System.arraycopy(start, 0, running, 0, size);
    for (int b = 0; b < blocks; b++) {
      System.arraycopy(running, 0, moments, b * size, size);
      kalman.filter(edge(b), edge(b + 1), running);
    }
    System.arraycopy(running, 0, moments, blocks * size, size);
    Arrays.fill(block.message, 0);
    if (plan.forward) {
      forward(blocks);
    } else {
      backward(blocks);
    }
  }

  private int edge(int index) {
    return Math.max(from, Math.min(to, origin + index * plan.blockLength));
  }

  private void backward(int blocks) {
    for (int b = blocks - 1; b >= 0; b--) {
      System.arraycopy(moments, b * size, block.start, 0, size);
      update(b, true);
      if (b > 0) {
        System.arraycopy(block.front(), 0, block.message, 0, size);
      }
    }
  }

  private void forward(int blocks) {
    if (messages.length < blocks * size) {
      messages = new double[moments.length];
    }
    for (int b = blocks - 1; b >= 0; b--) {
      System.arraycopy(block.message, 0, messages, b * size, size);
      if (b > 0) {
        kalman.smooth(edge(b), edge(b + 1), block.message, null);
      }
    }
    System.arraycopy(moments, 0, block.start, 0, size);
    for (int b = 0; b < blocks; b++) {
      System.arraycopy(messages, b * size, block.message, 0, size);
      update(b, b == 0);
      if (b < blocks - 1) {
        System.arraycopy(block.end(), 0, block.start, 0, size);
      }
    }
  }

  private void update(int index, boolean current) {
    System.arraycopy(moments, (index + 1) * size, block.reference, 0, size);
    block.open(edge(index), edge(index + 1), current);
    block.firstSite = Math.max(block.from, from + 1);
    block.limit = Math.min(block.to, limit);
    if (plan.share < 1 && random.nextDouble() > plan.share) {
      return;
    }
    if (plan.forward) {
      runSideMoves();
    }
    mark.run(plan.thorough);
    if (!plan.forward) {
      runSideMoves();
    }
  }

  private void runSideMoves() {
    for (int i = 0; i < plan.sideMoves; i++) {
      runSideMove();
    }
  }

  private void runSideMove() {
    double pick = random.nextDouble();
    if (pick >= PAIR_SHARE + SWAP_SHARE) {
      shift.run();
    } else if (levelTrack >= 0 && block.prior.share(levelTrack) > 0) {
      if (pick < PAIR_SHARE) {
        pair.run();
      } else if (block.prior.hasOutliers()) {
        swap.run();
      }
    }
  }
}
