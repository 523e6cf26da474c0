package org.dglmppm.discount.mcmc;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.mcmc.Trace;
import org.dglmppm.mcmc.Walker;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.PartitionCodec;

/** The chains of the discount model and its kin. */
public final class Chains implements Walker {
  private final Path path;
  private final Kernel kernel;
  private int iteration;

  private Chains(
      DiscountModel model, Schedule schedule, boolean gibbs, int chain, Monitor monitor) {
    SplittableRandom random = Variates.stream(schedule.seed(), chain);
    path = Start.choose(model, random, monitor);
    kernel =
        gibbs ? new GibbsKernel(path, random) : new AdaptiveKernel(path, schedule.warmup(), random);
    while (iteration < schedule.warmup()) {
      step();
      monitor.advance(1);
    }
  }

  /**
   * Samples the posterior. Each chain has its own stream, so threads do not affect the draws.
   *
   * @param gibbs whether to use the paper's sampler instead of the default
   */
  public static Schedule.Run sample(
      DiscountModel model, Schedule schedule, boolean gibbs, Monitor monitor) {
    schedule.announce(monitor);
    return schedule.run(
        chain -> new Chains(model, schedule, gibbs, chain, monitor),
        List.of(),
        Optional.empty(),
        model.length(),
        monitor);
  }

  @Override
  public void step() {
    kernel.iterate(iteration++);
  }

  @Override
  public void record(Trace trace) {
    trace.add(PartitionCodec.sites(path.breaks), path.scorer.logLikelihood(), path.values());
  }
}
