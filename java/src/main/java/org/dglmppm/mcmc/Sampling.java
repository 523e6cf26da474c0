package org.dglmppm.mcmc;

import static org.dglmppm.mcmc.Walker.PARTS;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;

/** Carries out a {@link Schedule}, in stages. Lengths here count parts of an iteration. */
final class Sampling {
  /** A little beyond the 100 under which R warns, as other estimators differ a little. */
  private static final double SIZE_PER_CHAIN = 105;

  /** Likewise within the 1.05 at which R warns. */
  private static final double LARGEST_RHAT = 1.03;

  /** Smaller steps would save less than their checks cost. */
  private static final double LEAST_GROWTH = 1.05;

  /** A large shortfall is more often a rare slow spell than not. */
  private static final double MOST_GROWTH = 1.15;

  /** Adapting anew gives up the draws so far, and so waits for a need of this many times them. */
  private static final double WORTH_READAPTING = 3;

  // A run ends early if, after this share of its limit, it seems to need so many times the limit.
  private static final double FAIR_TRIAL = 0.125;
  private static final double HOPELESS = 5;

  private final Schedule schedule;
  private final Monitor monitor;
  private final List<String> monitored;
  private final int steps;
  private final int checks;
  private List<Trace> traces;
  private final Walker[] walkers;
  private final long planned;
  private long reached;

  /** That of the draws held, which are between one and two times as many as will be kept. */
  private long spacing;

  /** The column that last fell short, and is therefore checked first. */
  private int slowest;

  Sampling(Schedule schedule, List<String> checked, int steps, Monitor monitor) {
    this.schedule = schedule;
    this.steps = steps;
    checks = checked.size();
    this.monitor = monitor;
    monitored = Trace.columns(checked);
    walkers = new Walker[schedule.chains()];
    planned = (long) PARTS * schedule.kept() * schedule.thin();
  }

  Schedule.Run run(IntFunction<Walker> warmedUp, Optional<Runnable> readapt) {
    begin(warmedUp);
    long longest = planned << schedule.doublings();
    long givenUp = 0;
    Mixing[] mixing = new Mixing[monitored.size()];
    double shortfall = check(mixing, reached == longest);
    while (shortfall > 1 && reached < longest) {
      if (readapt.isPresent()
          && givenUp == 0
          && shortfall >= WORTH_READAPTING
          && WORTH_READAPTING * reached <= longest) {
        givenUp = reached;
        readapt.get().run();
        monitor.stage(Schedule.OPEN_SHARE, schedule.chains() * (long) schedule.iterations());
        begin(chain -> walkers[chain]);
      } else {
        double growth = Math.max(LEAST_GROWTH, Math.min(MOST_GROWTH, shortfall));
        extend(Math.min(longest, PARTS * (long) Math.ceil(growth * reached / PARTS)), longest);
      }
      shortfall = check(mixing, reached == longest);
      if (givenUp > 0
          && reached >= FAIR_TRIAL * longest
          && shortfall * reached > HOPELESS * longest) {
        check(mixing, true);
        break;
      }
    }
    traces.forEach(trace -> trace.spread(schedule.kept()));
    return new Schedule.Run(
        traces,
        monitored,
        List.of(mixing),
        (int) (reached / PARTS),
        (double) reached / PARTS / schedule.kept(),
        schedule.warmup() + (int) (givenUp / PARTS),
        List.of());
  }

  /** Makes the shortest run allowed, into empty traces. */
  private void begin(IntFunction<Walker> chains) {
    traces =
        Stream.generate(() -> new Trace(schedule.kept(), steps, checks))
            .limit(schedule.chains())
            .toList();
    reached = 0;
    spacing = (schedule.stopsEarly() ? 1L : PARTS) * schedule.thin();
    advance(chains, spacing * schedule.kept());
  }

  private void extend(long wanted, long longest) {
    monitor.stage(
        wanted < longest ? Schedule.OPEN_SHARE : 1,
        schedule.chains() * (wanted / PARTS - reached / PARTS));
    while (wanted / spacing >= 2L * schedule.kept()) {
      spacing *= 2;
      traces.forEach(Trace::halve);
    }
    traces.forEach(trace -> trace.reserve((int) (wanted / spacing)));
    advance(chain -> walkers[chain], wanted);
  }

  private void advance(IntFunction<Walker> chains, long wanted) {
    Parallel.map(
        schedule.chains(),
        schedule.threads(),
        monitor,
        chain -> {
          Walker walker = chains.apply(chain);
          walkers[chain] = schedule.isOpen() ? walker : null;
          return fill(walker, traces.get(chain), wanted);
        });
    reached = wanted;
  }

  private Trace fill(Walker walker, Trace trace, long wanted) {
    for (long length = reached + 1; length <= wanted; length++) {
      if (length % PARTS > 0) {
        walker.beginStep((int) (length % PARTS) - 1);
      } else {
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

  /**
   * Returns how many times its length the run seems to need. It fills in the mixing of every column
   * if that is 1 or less, or if this is the last check.
   */
  private double check(Mixing[] mixing, boolean last) {
    double shortfall = 0;
    for (int i = 0, first = slowest; i < mixing.length && (last || shortfall <= 1); i++) {
      slowest = (first + i) % mixing.length;
      Mixing one = Mixing.of(Trace.column(traces, slowest, schedule.kept()), schedule.chains());
      mixing[slowest] = one;
      // The NaN of a constant column is no shortfall.
      double bySize = SIZE_PER_CHAIN * schedule.chains() / one.effectiveSize();
      double byRhat = (one.rhat() - 1) / (LARGEST_RHAT - 1);
      shortfall = bySize > shortfall ? bySize : shortfall;
      shortfall = byRhat > shortfall ? byRhat : shortfall;
    }
    return shortfall;
  }
}
