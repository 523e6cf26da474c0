package org.dglmppm.additive.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Variates;
import org.dglmppm.run.Walker;
import org.dglmppm.support.AdditiveCase;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KernelTest {
  @ParameterizedTest
  @CsvSource({"gaussian, false", "gaussian, true", "poisson, true"})
  void theLogLikelihoodThatItRemembersIsTheStates(String family, boolean seasonal) {
    for (int replicate = 0; replicate < 30; replicate++) {
      AdditiveCase source = Invariance.of(family, 24);
      SplittableRandom random = Variates.stream(3, replicate);
      ChainState state =
          Invariance.anchoredAtTruth(
              (seasonal ? source.withRepeatingCovariates() : source).unknown(), random);
      Tuning tuning = new Tuning(state.model);
      Kernel kernel = new Kernel(state, tuning, random);
      for (int part = 0; part < 10 * Walker.PARTS; part++) {
        if (part % Walker.PARTS < Walker.PARTS - 1) {
          kernel.begin(part % Walker.PARTS);
        } else {
          kernel.finish(false);
        }
        double afresh = new Kernel(state, tuning, random).logLikelihood();
        assertEquals(afresh, kernel.logLikelihood(), 1e-7 * (1 + Math.abs(afresh)));
      }
    }
  }
}
