package org.dglmppm.run;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;

/**
 * How long to run the chains of one fit. While they have not mixed they are continued for as long
 * again, and thinned by two, so the number of draws stays and no work is thrown away.
 *
 * @param iterations per chain, after warm-up and before thinning
 * @param doublings how often the run may be doubled
 */
public record Schedule(
    int chains, int iterations, int warmup, int thin, long seed, int threads, int doublings) {
  /** A little beyond what is promised, 400 for four chains, as other estimators differ a little. */
  private static final double SIZE_PER_CHAIN = 105;

  /** Likewise within the 1.05 at which R warns. */
  private static final double LARGEST_RHAT = 1.03;

  /** The share of the remaining progress bar for a stage that another may follow. */
  private static final double OPEN_SHARE = 0.6;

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
          return fill(walker, traces.get(chain), thin, monitor);
        });
    List<Mixing> mixing = Trace.mixing(traces);
    int done = 0;
    while (done < doublings && !hasMixed(mixing)) {
      int spacing = thin << ++done;
      monitor.stage(done < doublings ? OPEN_SHARE : 1, (long) chains * kept() * spacing / 2);
      relearn.run();
      traces.forEach(Trace::halve);
      Parallel.map(
          chains, threads, monitor, i -> fill(walkers[i], traces.get(i), spacing, monitor));
      mixing = Trace.mixing(traces);
    }
    return new Run(traces, mixing, iterations << done, thin << done);
  }

  private Trace fill(Walker walker, Trace trace, int spacing, Monitor monitor) {
    while (trace.count() < kept()) {
      for (int i = 0; i < spacing; i++) {
        walker.step();
        monitor.advance(1);
      }
      walker.record(trace);
    }
    walker.rest();
    return trace;
  }

  private boolean hasMixed(List<Mixing> mixing) {
    return mixing.stream()
        .noneMatch(
            one -> one.rhat() > LARGEST_RHAT || one.effectiveSize() < SIZE_PER_CHAIN * chains);
  }
}
