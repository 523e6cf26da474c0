package org.dglmppm.run;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;

/**
 * How long to run the chains of one fit. While they have not mixed they are continued, to 2, 3, 4,
 * 6, 8, 12, ... times their length, and thinned by as much. So the number of draws stays and no
 * work is thrown away.
 *
 * @param iterations per chain, after warm-up and before thinning
 * @param doublings the run may grow to two to this power times its length
 */
public record Schedule(
    int chains, int iterations, int warmup, int thin, long seed, int threads, int doublings) {
  /** A little beyond what is promised, 400 for four chains, as other estimators differ a little. */
  private static final double SIZE_PER_CHAIN = 105;

  /** Likewise within the 1.05 at which R warns. */
  private static final double LARGEST_RHAT = 1.03;

  /** The share of the remaining progress bar for a stage that another may follow. */
  private static final double OPEN_SHARE = 0.6;

  /** A shortfall is more often a rare slow spell than not, so longer chains do this much better. */
  private static final double PROMISE = 1.4;

  /** The draws of a run, with the length and thinning it came to. */
  public record Run(List<Trace> traces, List<Mixing> mixing, int iterations, int thin) {}

  /** Returns the draws kept from each chain. */
  public int kept() {
    return iterations / thin;
  }

  /** Tells the monitor of the planned work, warm-up included. */
  public void announce(Monitor monitor) {
    monitor.stage(doublings > 0 ? OPEN_SHARE : 1, (long) chains * (warmup + iterations));
  }

  /**
   * Samples partitions of n rows. Each chain is asked for once, on the thread that runs it.
   *
   * @param relearn runs before each continuation, and may improve the chains' proposals
   */
  public Run run(IntFunction<Walker> warmedUp, Runnable relearn, int n, Monitor monitor) {
    List<Trace> traces = Stream.generate(() -> new Trace(kept(), n)).limit(chains).toList();
    Walker[] walkers = new Walker[chains];
    Parallel.map(
        chains,
        threads,
        monitor,
        chain -> {
          Walker walker = warmedUp.apply(chain);
          walkers[chain] = doublings > 0 ? walker : null;
          return fill(walker, traces.get(chain), 0, kept(), 1, monitor);
        });
    List<Mixing> mixing = Trace.mixing(traces, 1);
    int longest = 1 << doublings;
    int multiple = 1;
    int spacing = 1;
    while (multiple < longest && !hasMixed(mixing, 1)) {
      int reached = multiple * kept();
      multiple = Math.min(longest, next(multiple, mixing));
      int wanted = multiple * kept();
      // Draws are kept as closely as the lengths that may follow need them.
      int wider = multiple == longest ? longest : Integer.highestOneBit(multiple) / 2;
      monitor.stage(multiple < longest ? OPEN_SHARE : 1, (long) chains * thin * (wanted - reached));
      relearn.run();
      for (Trace trace : traces) {
        trace.thin(wider / spacing, wanted / wider);
      }
      spacing = wider;
      Parallel.map(
          chains,
          threads,
          monitor,
          i -> fill(walkers[i], traces.get(i), reached, wanted, wider, monitor));
      mixing = Trace.mixing(traces, multiple / spacing);
    }
    for (Trace trace : traces) {
      trace.thin(multiple / spacing, kept());
    }
    return new Run(traces, mixing, iterations * multiple, thin * multiple);
  }

  /** Doubles the length, unless the next one in the sequence promises to be enough. */
  private int next(int multiple, List<Mixing> mixing) {
    int following = multiple + Math.max(1, Integer.highestOneBit(multiple) / 2);
    return hasMixed(mixing, PROMISE * following / multiple) ? following : 2 * multiple;
  }

  /** Runs a chain between two lengths, counted in thinned iterations. */
  private Trace fill(Walker walker, Trace trace, int from, int to, int spacing, Monitor monitor) {
    for (int length = from + 1; length <= to; length++) {
      for (int i = 0; i < thin; i++) {
        walker.step();
        monitor.advance(1);
      }
      if (length % spacing == 0) {
        walker.record(trace);
      }
    }
    walker.rest();
    return trace;
  }

  /** Whether chains that mixed so would be long enough at this many times their length. */
  private boolean hasMixed(List<Mixing> mixing, double growth) {
    for (Mixing one : mixing) {
      if ((one.rhat() - 1) / growth > LARGEST_RHAT - 1
          || one.effectiveSize() * growth < SIZE_PER_CHAIN * chains) {
        return false;
      }
    }
    return true;
  }
}
