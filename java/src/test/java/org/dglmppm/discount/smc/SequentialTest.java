package org.dglmppm.discount.smc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.data.Series;
import org.dglmppm.discount.exact.ClassicPosterior;
import org.dglmppm.discount.filter.Evolution;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Evidence;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.Case;
import org.dglmppm.support.Enumeration;
import org.dglmppm.support.MonteCarlo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SequentialTest {
  private static final String FAMILIES = "org.dglmppm.support.Case#families";

  private static double[] lastStarts(DiscountModel model, int particles, long seed) {
    OnlineState state = new OnlineState(model, new double[0], particles, seed, new Monitor());
    IntStream.range(0, model.length()).forEach(state::advance);
    Cloud cloud = state.filter().cloud();
    double[] starts = new double[model.length()];
    double total = cloud.totalWeight();
    for (int i = 0; i < cloud.size; i++) {
      starts[model.length() - cloud.ages[i]] += cloud.weights[i] / total;
    }
    return starts;
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void knownParametersAreEnumeratedExactly(String family) {
    for (Case source : Case.structures(family)) {
      source.minLength = source.slope < 0 ? 2 : 1;
      source.known = source.m0.length == 1 ? new int[] {5} : source.known;
      assertEquals(
          new Enumeration(source).logEvidence,
          DiscountEvidence.of(source.model(), 200, 2, 1, 1, new Monitor()).estimate(),
          1e-10);
      assertArrayEquals(
          new Enumeration(source, true).lastStart, lastStarts(source.model(), 200, 1), 1e-10);
    }
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void unknownParametersMatchEnumeration(String family) {
    Case source = Case.of(family, 2, 1, Double.NaN, 1, 9, 7, 8, 10, 3).unknownParameters();
    source.change = new Prior.BetaLaw(1, 40);
    Enumeration expected = new Enumeration(source);
    Evidence evidence = DiscountEvidence.of(source.model(), 4000, 16, 1, 2, new Monitor());
    assertEquals(expected.logEvidence, evidence.estimate(), 4 * evidence.standardError() + 1e-3);
    assertTrue(evidence.standardError() < 0.04);
    MonteCarlo.assertMeans(
        expected.lastStart,
        IntStream.range(0, 16).mapToObj(seed -> lastStarts(source.model(), 2000, seed)).toList(),
        1e-3);
  }

  @Test
  void rareChangesInLongSeriesMatchTheExactClassicModel() {
    SplittableRandom random = new SplittableRandom(11);
    Case source =
        Case.of(
            "gaussian",
            IntStream.range(0, 600)
                .mapToDouble(t -> random.nextGaussian() + (t / 200 % 2) * 1.2)
                .toArray());
    source.evolution = new Evolution.Restart();
    source.change = new Prior.Fixed(1e-5);
    Evidence evidence = DiscountEvidence.of(source.model(), 500, 16, 1, 2, new Monitor());
    assertEquals(
        new ClassicPosterior(source.model(), new Monitor()).logEvidence(),
        evidence.estimate(),
        4 * evidence.standardError());
    assertTrue(evidence.standardError() < 0.1);
  }

  @Test
  void storingBetweenRowsChangesNothing() {
    SplittableRandom random = new SplittableRandom(12);
    double[] y =
        IntStream.range(0, 160)
            .mapToDouble(t -> Variates.poisson(t / 30 % 2 == 0 ? 2 : 9, random))
            .toArray();
    Case source = Case.of("negbin", y).regression(2).unknownParameters();
    OnlineState batch = new OnlineState(source.model(), new double[0], 100, 3, new Monitor());
    IntStream.range(0, y.length).forEach(batch::advance);
    double[] stored = {};
    for (int t = 0; t < y.length; t++) {
      Series row =
          new Series(
              new double[] {y[t]},
              Arrays.copyOfRange(source.x, 2 * t, 2 * t + 2),
              new double[] {source.offset[t]},
              new double[0]);
      OnlineState state = new OnlineState(source.model().on(row), stored, 100, 3, new Monitor());
      state.advance(0);
      stored = state.store();
      assertEquals(batch.store().length, stored.length);
    }
    assertArrayEquals(batch.store(), stored);
  }
}
