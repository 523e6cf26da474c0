package org.dglmppm.additive.mcmc;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.mcmc.MoveCounts;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.numeric.Monitor;

/**
 * Samples the additive model. Each chain has its own stream, so threads do not affect the draws.
 */
public record AdditiveChains(Schedule.Run run, AdditiveDraws draws) {
  public static AdditiveChains sample(AdditiveModel model, Schedule schedule, Monitor monitor) {
    return sample(model, schedule, Set.of(), monitor);
  }

  /** Leaves out the moves of these names. */
  public static AdditiveChains sample(
      AdditiveModel model, Schedule schedule, Set<String> without, Monitor monitor) {
    schedule.announce(monitor);
    List<ScheduledMove> moves = MoveSchedule.of(model, without);
    WarmUp warmUp = new WarmUp(model, schedule, monitor);
    List<Chain> chains = warmUp.run(moves);
    List<String> checked = new Checks(model).names();
    Schedule.Run run =
        schedule
            .run(chains::get, checked, Optional.of(warmUp::readapt), model.length(), monitor)
            .with(moves.stream().map(move -> counts(move.name(), chains)).toList());
    while (chains.size() > 1) {
      chains.get(0).tally.absorb(chains.remove(1).tally);
    }
    return new AdditiveChains(run, AdditiveDraws.pack(model, run.traces(), chains.get(0).tally));
  }

  private static MoveCounts counts(String name, List<Chain> chains) {
    return chains.stream()
        .map(chain -> chain.rules.get(name).counts(name))
        .reduce(MoveCounts::plus)
        .orElseThrow();
  }
}
