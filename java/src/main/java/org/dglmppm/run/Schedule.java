package org.dglmppm.run;

import java.util.List;
import java.util.function.IntFunction;
import org.dglmppm.numeric.Monitor;

/**
 * How long to run the chains of one fit. While they have not mixed they are continued, and their
 * draws spread over the greater length. So the number of draws stays and no work is thrown away.
 *
 * @param iterations per chain, after warm-up and before thinning
 * @param doublings the run may grow to two to this power times its length
 * @param stopsEarly whether it may end from a quarter of its length on, with draws from
 *     mid-iteration
 */
public record Schedule(
    int chains,
    int iterations,
    int warmup,
    int thin,
    long seed,
    int threads,
    int doublings,
    boolean stopsEarly) {

  /** The share of the remaining progress bar for a stage that another may follow. */
  static final double OPEN_SHARE = 0.4;

  /**
   * The draws of a run.
   *
   * @param length the iterations that each chain made
   * @param thin the draws' spacing, to the nearest whole number of the planned spacing
   * @param iterations the length that would have exactly that spacing
   */
  public record Run(
      List<Trace> traces, List<Mixing> mixing, int length, int iterations, int thin) {}

  /** A run that is at least as long as planned. */
  public Schedule(
      int chains, int iterations, int warmup, int thin, long seed, int threads, int doublings) {
    this(chains, iterations, warmup, thin, seed, threads, doublings, false);
  }

  /** Returns the draws kept from each chain. */
  public int kept() {
    return iterations / thin;
  }

  /** Whether the chains' mixing decides the length. */
  public boolean isOpen() {
    return doublings > 0 || stopsEarly;
  }

  /** Tells the monitor of the planned work, warm-up included. */
  public void announce(Monitor monitor) {
    int first = stopsEarly ? iterations / Walker.PARTS : iterations;
    monitor.stage(isOpen() ? OPEN_SHARE : 1, (long) chains * (warmup + first));
  }

  /**
   * Samples partitions of n rows. Each chain is asked for once, on the thread that runs it.
   *
   * @param relearn runs before a long continuation, and may improve the chains' proposals
   */
  public Run run(IntFunction<Walker> warmedUp, Runnable relearn, int n, Monitor monitor) {
    return new Sampling(this, n, monitor).run(warmedUp, relearn);
  }
}
