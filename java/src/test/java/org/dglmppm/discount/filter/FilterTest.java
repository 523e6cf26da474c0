package org.dglmppm.discount.filter;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.support.Case;
import org.dglmppm.support.Enumeration;
import org.dglmppm.support.Textbook;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FilterTest {
  private static final String FAMILIES = "org.dglmppm.support.Case#families";

  private static double logLikelihood(DiscountModel model, boolean[] breaks, double[] values) {
    Filter filter = model.newFilter();
    DiscountModel.configure(filter, values);
    int n = model.length();
    return filter.run(0, n, breaks, new double[n * filter.size()], new double[n])
        + filter.logBaseUpTo(n);
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void everyStructureMatchesTheTextbookFilter(String family) {
    double[] values = {0, 0.3, 0.9, 2.5};
    for (Case source : Case.structures(family)) {
      for (int pattern = 0; pattern < 128; pattern += 7) {
        boolean[] breaks = Enumeration.breaks(pattern, 8);
        assertEquals(
            new Textbook(source, breaks, values).logLikelihood,
            logLikelihood(source.model(), breaks, values),
            1e-8);
      }
    }
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void theLevelFastPathMatchesTheGeneralFilterAtTheCeiling(String family) {
    double[] y = new double[300];
    Arrays.setAll(
        y, t -> t < 5 || t > 290 ? 3 : t < 150 && !family.equals("gamma") ? 0 : Double.NaN);
    Case level = Case.of(family, y);
    double[] values = {0, 0.3, 0.5, 2.5};
    double fast = logLikelihood(level.model(), new boolean[300], values);
    level.offset = new double[300];
    assertTrue(Double.isFinite(fast));
    assertEquals(fast, logLikelihood(level.model(), new boolean[300], values), 1e-6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"poisson", "binomial"})
  void scoringByBlocksMatchesTheFilter(String family) {
    for (Evolution evolution : List.of(new Evolution.Discount(), new Evolution.Restart())) {
      Case source = Case.of(family, 2, 0, Double.NaN, 0, 9, 12, 0, 10);
      source.evolution = evolution;
      Filter filter = source.model().newFilter();
      for (int pattern = 0; pattern < 128; pattern++) {
        filter.setParameters(pattern % 3 == 0 ? 1e-7 : 0.3, 1, 1);
        boolean[] breaks = Enumeration.breaks(pattern, 8);
        assertEquals(
            filter.run(0, 8, breaks, new double[16], new double[8]),
            BlockScorer.of(filter).score(breaks),
            1e-10);
      }
    }
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void statesStayFiniteAndSemiDefiniteOnExtremeInput(String family) {
    SplittableRandom random = new SplittableRandom(4);
    for (int trial = 0; trial < 200; trial++) {
      double top = family.equals("binomial") ? 12 : Math.pow(10, random.nextInt(12));
      double least = family.equals("gamma") ? 1e-9 : 0;
      double[] y =
          random
              .doubles(200)
              .map(u -> u < 0.2 ? Double.NaN : u < 0.6 ? least : Math.ceil(top * u))
              .toArray();
      int p = random.nextInt(2, 6);
      Case source = Case.of(family, y).regression(p).trend();
      for (int t = 0; t < 150 && p > 2; t++) {
        source.x[t * p + 2] = 0;
      }
      source.exactMoments = random.nextBoolean();
      source.fixed[random.nextInt(p)] = random.nextBoolean();
      Filter filter = source.model().newFilter();
      filter.setParameters(
          Math.exp(random.nextDouble(-15, 0)),
          Math.exp(-Math.exp(random.nextDouble(-10, 1))),
          Math.exp(random.nextDouble(-5, 5)));
      boolean[] breaks = new boolean[200];
      IntStream.range(1, 200).forEach(t -> breaks[t] = random.nextDouble() < 0.1);
      double[] states = new double[200 * filter.size()];
      assertTrue(
          Double.isFinite(filter.run(0, 200, breaks, states, new double[200])), "trial " + trial);
      for (int i = 0; i < states.length; i++) {
        boolean isPivot = i % filter.size() / p == 1;
        assertTrue(Double.isFinite(states[i]) && (!isPivot || states[i] >= 0), "trial " + trial);
      }
    }
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void filteringAllocatesNothing(String family) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    for (Case source : Case.structures(family)) {
      source.exactMoments = source.slope >= 0;
      Filter filter = source.model().newFilter();
      filter.setParameters(0.3, 0.9, 2.5);
      boolean[] breaks = Enumeration.breaks(37, 8);
      double[] states = new double[8 * filter.size()];
      double[] kernels = new double[8];
      filter.run(0, 8, breaks, states, kernels);
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < 5000; i++) {
        filter.run(0, 8, breaks, states, kernels);
      }
      assertTrue(threads.getCurrentThreadAllocatedBytes() - before < 5000);
    }
  }
}
