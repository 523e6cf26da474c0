package org.dglmppm.additive.shared;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.dglmppm.additive.mcmc.DrivenChain;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;
import org.dglmppm.numeric.Variates;

/**
 * One chain for several series that share events and noise, after Fan and Mackey
 * (arXiv:1508.01280). Given those the series are independent, and each makes its own moves.
 */
public final class JointChain {
  /** A series, with the grid's time of each step, and the seed of its own moves. */
  public record Series(AdditiveModel model, int[] places, long seed) {}

  /**
   * How to run.
   *
   * @param chain which of a fit's chains this is, from 0
   * @param commonNoise whether the series may share noise
   */
  public record Plan(
      int chain,
      int iterations,
      int warmup,
      int thin,
      long seed,
      int threads,
      boolean commonNoise) {}

  private static final int STAGES = 3;

  private final Plan plan;
  private final Monitor monitor;
  private final List<Member> members;
  private final Population population = new Population();
  private final SplittableRandom random;
  private final Events events;
  private final EventMoves moves;
  private final CommonNoise noise;

  private JointChain(List<Series> series, Plan plan, Monitor monitor) {
    this.plan = plan;
    this.monitor = monitor;
    members =
        Parallel.map(
            series.size(),
            plan.threads,
            monitor,
            i -> new Member(series.get(i), population, plan.chain, monitor));
    int times = 1 + series.stream().flatMapToInt(one -> IntStream.of(one.places)).max().orElse(0);
    random = Variates.stream(plan.seed, -7 - plan.chain);
    events = new Events(times);
    moves = new EventMoves(events, members, random);
    noise = new CommonNoise(members, times, random);
  }

  /** Returns about the bytes that a chain needs for one series. */
  public static double bytes(AdditiveModel model) {
    return 6e4 + model.length() * (100.0 * model.layout.dimension() + 500);
  }

  public static SharedTally sample(List<Series> series, Plan plan, Monitor monitor) {
    monitor.expect(plan.warmup + plan.iterations);
    JointChain chain = new JointChain(series, plan, monitor);
    chain.warmUp();
    return chain.run();
  }

  private void warmUp() {
    for (int stage = 0; stage < STAGES; stage++) {
      int length = (plan.warmup + stage) / STAGES;
      int anchoring = stage == STAGES - 1 ? length / 2 : 0;
      for (int i = 0; i < length; i++) {
        iterate(chain -> chain.warm(anchoring), stage == 0, (weights, series, count) -> {});
      }
      members.forEach(member -> member.chain.learn());
    }
  }

  private SharedTally run() {
    SharedTally tally = new SharedTally(members);
    for (int i = 1; i <= plan.iterations; i++) {
      iterate(DrivenChain::iterate, false, tally::observe);
      if (i % plan.thin == 0) {
        tally.add(events, noise);
      }
    }
    return tally;
  }

  private void iterate(Consumer<DrivenChain> own, boolean isEarly, EventMoves.Observer observer) {
    Parallel.map(
        members.size(),
        plan.threads,
        monitor,
        i -> {
          monitor.check();
          own.accept(members.get(i).chain);
          return i;
        });
    if (plan.commonNoise) {
      noise.update(isEarly);
    }
    if (!isEarly) {
      population.update(members, random);
    }
    moves.followBreaks();
    moves.relocate(observer);
    monitor.advance(1);
  }
}
