package org.dglmppm.additive.mcmc;

import java.util.List;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.run.Schedule;

/**
 * Samples the additive model. Each chain has its own stream, so threads do not affect the draws.
 */
public record AdditiveChains(Schedule.Run run, AdditiveDraws draws) {
  public static AdditiveChains sample(AdditiveModel model, Schedule schedule, Monitor monitor) {
    schedule.announce(monitor);
    WarmUp warmUp = new WarmUp(model, schedule, monitor);
    List<Chain> chains = warmUp.run();
    Schedule.Run run = schedule.run(chains::get, warmUp::relearn, model.length(), monitor);
    while (chains.size() > 1) {
      chains.get(0).tally.absorb(chains.remove(1).tally);
    }
    return new AdditiveChains(run, AdditiveDraws.pack(model, run.traces(), chains.get(0).tally));
  }
}
