package org.dglmppm.additive.mcmc.moves.labels;

import java.util.Arrays;
import java.util.Set;
import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Kalman;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.moves.Stage;
import org.dglmppm.additive.mcmc.state.Block;
import org.dglmppm.additive.mcmc.state.View;
import org.dglmppm.additive.model.LabelPrior;

/**
 * Updates the labels block by block, at a cost that is linear in the rows even when the state never
 * forgets. A forward sweep is the time reversal of a backward one, so a fair choice between them is
 * reversible and can serve as a Metropolis-Hastings proposal.
 */
public final class Sweep {
  /**
   * How to sweep.
   *
   * @param share the chance that a block is updated at all
   */
  public record Plan(int blockLength, double share, boolean forward) {}

  private final Kalman kalman;
  private final SplittableRandom random;
  private final Block block;
  private final Runnable moves;
  private final int size;
  private double[] moments = {};
  private double[] messages = {};
  private int from;
  private int to;
  private int limit;
  private int origin;
  private Plan plan;

  /** Takes the moves to make on the view's block, wherever it is. They must be reversible. */
  public Sweep(View view, Runnable moves, SplittableRandom random) {
    this.moves = moves;
    this.random = random;
    kalman = view.kalman;
    block = view.block;
    size = block.start.length;
  }

  /** Makes the schedule's moves on each block. */
  public static Sweep scheduled(MoveContext context, View view) {
    return new Sweep(
        view, context.nested().apply(view, Set.of(Stage.BLOCK))::runShuffled, context.random());
  }

  /** Sweeps the whole series. */
  public void run(LabelPrior prior, Plan how) {
    int n = kalman.frame.model.length();
    run(0, n, n, kalman.frame.start(), prior, how);
  }

  /**
   * Sweeps rows {@code first} to {@code last - 1}, which follow the moments {@code start}. The jump
   * into the first stays, and so does everything from row {@code frozen} on.
   */
  public void run(int first, int last, int frozen, double[] start, LabelPrior prior, Plan how) {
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
    if (plan.share >= 1 || random.nextDouble() < plan.share) {
      moves.run();
    }
  }
}
