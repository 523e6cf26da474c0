package org.dglmppm.mcmc;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.dglmppm.model.Draws;
import org.dglmppm.numeric.Monitor;

/**
 * How long to run the chains of one fit. While they have not mixed they are continued, and their
 * draws spread over the greater length. So the number of draws stays.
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
   * @param monitored the quantities whose mixing was checked, {@link Draws#COLUMNS} first
   * @param length the iterations that each chain made after warm-up
   * @param spacing the iterations from one draw to the next, on average
   * @param warmup the iterations before those, with any whose draws were given up for adaptation
   */
  public record Run(
      List<Trace> traces,
      List<String> monitored,
      List<Mixing> mixing,
      int length,
      double spacing,
      int warmup,
      List<MoveCounts> moves) {
    public Run with(List<MoveCounts> counts) {
      return new Run(traces, monitored, mixing, length, spacing, warmup, counts);
    }
  }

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

  /** Returns the most draws that all chains hold at once. */
  public double drawsHeld() {
    return (double) chains * kept() * (isOpen() ? 2 : 1);
  }

  /**
   * Samples partitions of n rows. Each chain is asked for once, on the thread that runs it.
   *
   * @param checked the names of what the chains record only for its mixing to be checked
   * @param readapt improves the proposals of chains that prove slow, whose draws so far then count
   *     as warm-up
   */
  public Run run(
      IntFunction<Walker> warmedUp,
      List<String> checked,
      Optional<Runnable> readapt,
      int n,
      Monitor monitor) {
    return new Sampling(this, checked, n, monitor).run(warmedUp, readapt);
  }
}
