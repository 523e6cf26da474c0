package org.dglmppm.additive.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.MoveCounts;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.mcmc.Walker;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.support.AdditiveCase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TransitionKernelTest {
  @ParameterizedTest
  @CsvSource({"gaussian, false", "gaussian, true", "poisson, true"})
  void theLikelihoodsThatItRemembersAreTheStates(String family, boolean seasonal) {
    for (int replicate = 0; replicate < 30; replicate++) {
      AdditiveCase source = Invariance.of(family, 24);
      SplittableRandom random = Variates.stream(3, replicate);
      Invariance.Start start =
          Invariance.Start.of(
              (seasonal ? source.withRepeatingCovariates() : source).unknown(), 0.5, true, random);
      ChainState state = start.state();
      TransitionKernel kernel =
          start.kernel(
              MoveSchedule.of(state.model, Set.of()), name -> new Metropolis(random), random);
      for (int part = 0; part < 10 * Walker.PARTS; part++) {
        kernel.run(part % Walker.PARTS);
        Views afresh = new Views(state, random);
        assertEquals(afresh.logLikelihood(), kernel.views.logLikelihood(), 1e-6);
        assertEquals(
            afresh.core().logLikelihood(state.values),
            kernel.views.core().logLikelihood(state.values),
            1e-6);
        assertEquals(
            afresh.whole.logLikelihood(state.values),
            kernel.views.whole.logLikelihood(state.values),
            1e-6);
      }
    }
  }

  @Test
  void movesAreCountedAndCanBeLeftOut() {
    AdditiveCase source = Invariance.of("gaussian", 24).unknown();
    source.simulate(new SplittableRandom(1));
    Map<String, MoveCounts> counts =
        AdditiveChains.sample(
                source.model(), new Schedule(2, 70, 30, 1, 1, 1, 0), Set.of("swap"), new Monitor())
            .run()
            .moves()
            .stream()
            .collect(Collectors.toMap(MoveCounts::name, one -> one));
    assertFalse(counts.containsKey("swap"));
    MoveCounts sizes = counts.get("jump_sizes");
    assertEquals(List.of(200L, 400L), List.of(sizes.runs(), sizes.tries()));
    assertTrue(
        sizes.acceptances() > 0 && sizes.acceptances() < sizes.tries() && sizes.seconds() > 0);
    assertThrows(IllegalArgumentException.class, () -> MoveSchedule.checkNames(Set.of("swop")));
  }
}
