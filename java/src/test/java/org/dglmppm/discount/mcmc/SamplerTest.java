package org.dglmppm.discount.mcmc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.model.Draws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.PartitionCodec;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.Case;
import org.dglmppm.support.Enumeration;
import org.dglmppm.support.MonteCarlo;
import org.dglmppm.support.Textbook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SamplerTest {
  private static final String FAMILIES = "org.dglmppm.support.Case#families";
  private static final double GRID_ERROR = 1e-3;

  private static void assertMatchesEnumeration(Case source) {
    double[] expected = new Enumeration(source).means;
    MonteCarlo.assertMeans(
        expected, MonteCarlo.chainMeans(source.model(), 2000, false), GRID_ERROR);
    MonteCarlo.assertMeans(expected, MonteCarlo.chainMeans(source.model(), 1000, true), GRID_ERROR);
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void levelsWithUnknownParametersMatchEnumeration(String family) {
    assertMatchesEnumeration(Case.of(family).unknownParameters());
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void regressionsMatchEnumeration(String family) {
    Case source = Case.of(family).regression(3).trend();
    source.discount = new Prior.BetaLaw(1, 2);
    source.fixed[2] = true;
    source.exactMoments = true;
    assertMatchesEnumeration(source);
  }

  @Test
  void constraintsAndOtherEvolutionsMatchEnumeration() {
    for (Case source : Case.structures("poisson").subList(6, 9)) {
      source.change = source.slope < 0 ? new Prior.Fixed(0.3) : source.change;
      assertMatchesEnumeration(source);
    }
    for (String family : List.of("poisson", "binomial")) {
      Case pooled = Case.of(family);
      pooled.discount = new Prior.BetaLaw(1, 2);
      assertMatchesEnumeration(pooled);
    }
    Case constrained = Case.of("poisson", 2, 1, 3, 9, 7, 8, 2, 3, 1, 6, 8, 7);
    constrained.discount = new Prior.BetaLaw(1, 2);
    constrained.minLength = 2;
    constrained.known = new int[] {8};
    assertMatchesEnumeration(constrained);
  }

  /** Long enough for early rejection and the early stop to act, which short series never reach. */
  @ParameterizedTest
  @ValueSource(strings = {"poisson", "gaussian"})
  void longerSeriesMatchGibbs(String family) {
    SplittableRandom random = new SplittableRandom(8);
    double[] y =
        IntStream.range(0, 120)
            .mapToDouble(t -> Variates.poisson(t / 15 % 2 == 0 ? 3 : 8, random))
            .toArray();
    Case source = family.equals("poisson") ? Case.of(family, y) : Case.of(family, y).regression(2);
    source.unknownParameters().discount = new Prior.BetaLaw(1, 20);
    source.drift = new Prior.BetaLaw(20, 1);
    source.change = new Prior.BetaLaw(1, 20);
    List<double[]> fast = MonteCarlo.chainMeans(source.model(), 2500, false);
    List<double[]> reference = MonteCarlo.chainMeans(source.model(), 1500, true);

    for (int i = 0; i < fast.get(0).length; i++) {
      double[] one = MonteCarlo.column(fast, i);
      double[] other = MonteCarlo.column(reference, i);
      double error = Math.hypot(MonteCarlo.standardError(one), MonteCarlo.standardError(other));
      assertEquals(StatUtils.mean(other), StatUtils.mean(one), 5 * error + 1e-12, "quantity " + i);
      assertTrue(
          MonteCarlo.standardError(one) < 0.015 * Math.max(1, StatUtils.mean(one)),
          "quantity " + i);
    }
  }

  /** Simulation-based calibration: a truth drawn from the prior ranks uniformly among the draws. */
  @ParameterizedTest
  @MethodSource(FAMILIES)
  void ranksOfTheTruthAreUniform(String family) {
    List<int[]> ranks = Parallel.map(200, 2, new Monitor(), replicate -> ranks(family, replicate));
    for (int quantity = 0; quantity <= DiscountModel.PARAMETERS; quantity++) {
      long[] bins = new long[5];
      for (int[] rank : ranks) {
        bins[rank[quantity] / 4]++;
      }
      assertTrue(
          new ChiSquareTest().chiSquareTest(new double[] {1, 1, 1, 1, 1}, bins) > 1e-4,
          quantity + Arrays.toString(bins));
    }
  }

  private static int[] ranks(String family, int replicate) {
    SplittableRandom random = Variates.stream(9, replicate);
    Case source = Case.of(family, new double[50]).unknownParameters();
    source.change = new Prior.BetaLaw(2, 15);
    source.discount = new Prior.BetaLaw(3, 8);
    source.drift = new Prior.BetaLaw(20, 1);
    source.c0 = new double[] {0.2};
    double[] truth = source.model().values(source.model().drawCoordinates(random));
    int count = PartitionCodec.sites(source.simulate(truth, random)).length;
    Draws draws =
        MonteCarlo.sample(source.model(), new Schedule(1, 190, 100, 10, replicate, 1, 0), false);
    int[] ranks = new int[DiscountModel.PARAMETERS + 1];
    double[] tieBreaks = random.doubles(ranks.length).toArray();
    draws.visit(
        50,
        19,
        (sites, draw) -> {
          for (int i = 0; i < ranks.length; i++) {
            double gap =
                i < DiscountModel.PARAMETERS
                    ? draws.values(draw)[i] - truth[i]
                    : sites.length - count;
            ranks[i] += gap < 0 || (gap == 0 && random.nextDouble() < tieBreaks[i]) ? 1 : 0;
          }
        });
    return ranks;
  }

  @Test
  void drawsDoNotDependOnThreads() {
    DiscountModel model = Case.of("negbin").unknownParameters().model();
    Draws one = MonteCarlo.sample(model, new Schedule(3, 50, 50, 1, 1, 1, 0), false);
    Draws two = MonteCarlo.sample(model, new Schedule(3, 50, 50, 1, 1, 2, 0), false);
    assertArrayEquals(one.table(), two.table());
    assertArrayEquals(one.partitions(), two.partitions());
    assertNotEquals(one.values(0)[DiscountModel.RATE], one.values(50)[DiscountModel.RATE]);
  }

  @Test
  void storedLikelihoodsSurviveEarlyStops() {
    SplittableRandom random = new SplittableRandom(10);
    double[] y =
        IntStream.range(0, 3000)
            .mapToDouble(t -> Variates.poisson(t / 50 % 2 == 0 ? 5 : 15, random))
            .toArray();
    for (Case source : List.of(Case.of("poisson", y), Case.of("poisson", y).regression(2))) {
      source.discount = new Prior.Fixed(0.01);
      source.change = new Prior.Fixed(0.02);
      Draws draws =
          MonteCarlo.sample(source.model(), new Schedule(1, 100, 20, 100, 1, 1, 0), false);
      boolean[] breaks = new boolean[y.length];
      draws.visit(
          y.length, 1, (sites, draw) -> Arrays.stream(sites).forEach(site -> breaks[site] = true));
      assertEquals(
          new Textbook(source, breaks, draws.values(0)).logLikelihood, draws.table()[1], 1e-5);
    }
  }
}
