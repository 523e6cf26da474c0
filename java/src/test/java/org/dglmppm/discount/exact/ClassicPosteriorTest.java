package org.dglmppm.discount.exact;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.discount.filter.Evolution;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.Case;
import org.dglmppm.support.Enumeration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ClassicPosteriorTest {
  @ParameterizedTest
  @MethodSource("org.dglmppm.support.Case#families")
  void recursionAndDrawsMatchEnumeration(String family) {
    for (int variant = 0; variant < 8; variant++) {
      Case source = variant % 2 == 0 ? Case.of(family) : Case.of(family).regression(3).trend();
      source.evolution = new Evolution.Restart();
      source.drift = new Prior.Fixed(variant % 2 == 0 ? 1 : 0.9);
      source.change = variant / 2 % 2 == 0 ? new Prior.Fixed(0.25) : new Prior.BetaLaw(0.5, 3);
      source.minLength = 1 + variant / 4;
      source.known = variant < 4 ? new int[0] : new int[] {2};
      Enumeration expected = new Enumeration(source);
      double[] probabilities = Arrays.copyOf(expected.means, 7);
      ClassicPosterior exact = new ClassicPosterior(source.model(), new Monitor());
      assertEquals(expected.logEvidence, exact.logEvidence(), 1e-10);
      assertArrayEquals(probabilities, exact.changeProbabilities(), 1e-10);
      exact.blocks().stream()
          .filter(block -> block.to() == 8)
          .forEach(block -> assertEquals(expected.lastStart[block.from()], block.weight(), 1e-10));
      assertArrayEquals(
          probabilities,
          exact.sample(20_000, new SplittableRandom(variant)).changeProbabilities(8),
          4.5 * Math.sqrt(0.25 / 20_000));
    }
  }
}
