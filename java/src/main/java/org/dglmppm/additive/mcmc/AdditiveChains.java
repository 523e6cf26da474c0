package org.dglmppm.additive.mcmc;

import java.util.List;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;
import org.dglmppm.numeric.Variates;
import org.dglmppm.run.Schedule;

/**
 * Samples the additive model. The chains pool what they have learned between the stages of the
 * warm-up, and run apart after it. Each has its own stream, so threads do not affect the draws.
 */
public record AdditiveChains(Schedule.Run run, AdditiveDraws draws) {
  /** The shares of the warm-up after which proposals are refitted. */
  private static final double[] STAGES = {0, 0.25, 0.5, 1};

  public static AdditiveChains sample(AdditiveModel model, Schedule schedule, Monitor monitor) {
    schedule.announce(monitor);
    Chain[] chains = new Chain[schedule.chains()];
    for (int stage = 1; stage < STAGES.length; stage++) {
      int iterations =
          (int) (STAGES[stage] * schedule.warmup()) - (int) (STAGES[stage - 1] * schedule.warmup());
      boolean last = stage == STAGES.length - 1;
      List<List<double[]>> points =
          Parallel.map(
              chains.length,
              schedule.threads(),
              monitor,
              i -> {
                if (chains[i] == null) {
                  chains[i] = new Chain(model, i, Variates.stream(schedule.seed(), i), monitor);
                }
                return chains[i].warm(iterations, last, monitor);
              });
      Archive archive = new Archive(model, points.stream().flatMap(List::stream).toList());
      for (Chain chain : chains) {
        chain.tuning.archive = archive;
      }
    }
    Schedule.Run run = schedule.run(i -> chains[i], model.length(), monitor);
    for (int i = 1; i < chains.length; i++) {
      chains[0].tally.absorb(chains[i].tally);
      chains[i] = null;
    }
    return new AdditiveChains(run, AdditiveDraws.pack(model, run.traces(), chains[0].tally));
  }
}
