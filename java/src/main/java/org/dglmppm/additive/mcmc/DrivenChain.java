package org.dglmppm.additive.mcmc;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.dglmppm.additive.mcmc.proposal.ParameterProposals;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.numeric.Monitor;

/**
 * A chain whose iterations a larger sampler interleaves with moves of its own. It warms up alone,
 * and has no jumps between modes, whose proposals would not follow those moves.
 */
public final class DrivenChain {
  private final Chain chain;
  private final List<double[]> visited = new ArrayList<>();

  /** Its {@code index} picks its start, and with the seed its random numbers. */
  public DrivenChain(AdditiveModel model, int index, long seed, Monitor monitor) {
    Schedule alone = new Schedule(1, 1, 0, 1, seed, 1, 0);
    chain = new Chain(model, MoveSchedule.of(model, Set.of("mode_jump")), index, alone, monitor);
    chain.adaptation.stepsOnly = false;
  }

  public Views views() {
    return chain.kernel().views;
  }

  /** Makes an iteration of warm-up; the anchors are to be the mean of at least so many. */
  public void warm(int anchoring) {
    chain.warmOnce(Math.max(Chain.FIRST_ANCHORING, anchoring));
    visited.add(chain.state.typicalCoordinates());
  }

  /** Fits the proposals to the iterations of warm-up since it last did, and holds them. */
  public void learn() {
    chain.adaptation.proposals = new ParameterProposals(chain.state.model, List.copyOf(visited));
    visited.clear();
    chain.freeze();
  }

  public void iterate() {
    chain.kernel().iterate();
  }
}
