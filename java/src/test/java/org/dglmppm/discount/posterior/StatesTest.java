package org.dglmppm.discount.posterior;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.mcmc.Trace;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.partition.PartitionCodec;
import org.dglmppm.posterior.Mixture;
import org.dglmppm.posterior.Readout;
import org.dglmppm.support.Case;
import org.dglmppm.support.Enumeration;
import org.dglmppm.support.Textbook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class StatesTest {
  private static final double[] VALUES = {0.1, 0.3, 0.9, 2.5};

  private static void assertMatchesTextbook(
      Case source, boolean[] breaks, int copies, boolean smoothed) {
    int p = source.m0.length;
    Scenario scenario =
        new Scenario(1.0 / copies, 0, breaks.length, VALUES, PartitionCodec.sites(breaks));
    double[] summary =
        new StateSummary(
                source.model(),
                new Readout.Coefficients(source.m0.length),
                Collections.nCopies(copies, scenario),
                smoothed,
                new Monitor())
            .summarize(copies == 1 ? 0.9 : 0, 0);
    Textbook expected = new Textbook(source, breaks, VALUES);
    if (smoothed) {
      expected.smooth();
    }
    for (int t = 0; t < breaks.length; t++) {
      for (int j = 0; j < p; j++) {
        int at = 4 * (t * (p + 1) + j);
        assertEquals(expected.means[t].getEntry(j), summary[at], 1e-7);
        assertEquals(Math.sqrt(expected.covariances[t].getEntry(j, j)), summary[at + 1], 1e-7);
        if (copies == 1) {
          assertEquals(
              summary[at] + 1.644853627 * summary[at + 1], summary[at + 3], 1e-6 * summary[at + 1]);
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("org.dglmppm.support.Case#families")
  void filteredAndSmoothedStatesMatchTheTextbook(String family) {
    for (Case source : Case.structures(family)) {
      assertMatchesTextbook(source, Enumeration.breaks(0b0101001, 8), 1, true);
      assertMatchesTextbook(source, Enumeration.breaks(0b0101001, 8), 1, false);
    }
  }

  @Test
  void segmentsJoinSeamlessly() {
    Case source =
        Case.of("gaussian", new SplittableRandom(1).doubles(100).toArray()).regression(2).trend();
    boolean[] breaks = new boolean[100];
    IntStream.of(11, 33, 34, 66).forEach(site -> breaks[site] = true);
    // So many scenarios leave room for 33 rows at a time.
    assertMatchesTextbook(source, breaks, 10_000, true);
  }

  @Test
  void stateDrawsHaveTheSmoothedMoments() {
    int count = 20_000;
    boolean[] breaks = Enumeration.breaks(0b0101001, 8);
    Trace trace = new Trace(count, 8, 0);
    IntStream.range(0, count).forEach(i -> trace.add(PartitionCodec.sites(breaks), 0, VALUES));
    for (Case source : Case.structures("gaussian")) {
      int cells = 8 * source.m0.length;
      double[] paths =
          StateDraws.sample(
              source.model(),
              Trace.join(List.of(trace), 0),
              new SplittableRandom(2),
              new Monitor());
      Textbook expected = new Textbook(source, breaks, VALUES).smooth();
      for (int cell = 0; cell < cells; cell++) {
        double[] values =
            IntStream.iterate(cell, i -> i + cells)
                .limit(count)
                .mapToDouble(i -> paths[i])
                .toArray();
        double variance = expected.covariances[cell % 8].getEntry(cell / 8, cell / 8);
        assertEquals(
            expected.means[cell % 8].getEntry(cell / 8),
            StatUtils.mean(values),
            4.5 * Math.sqrt(variance / count));
        assertEquals(variance, StatUtils.variance(values), 4.5 * variance * Math.sqrt(2.0 / count));
      }
    }
  }

  @Test
  void mixtureLimitsFollowBothModes() {
    Mixture mixture = new Mixture(ConjugateFamily.named("gaussian"), 2);
    mixture.add(0.9, 0, 1, 0);
    mixture.add(0.1, 100, 4, 0);
    double[] summary = new double[4];
    mixture.summarize(0.9, summary, 0);
    assertEquals(10, summary[0], 1e-12);
    assertEquals(
        new NormalDistribution().inverseCumulativeProbability(0.05 / 0.9), summary[2], 1e-6);
    assertEquals(100, summary[3], 1e-6);
  }
}
