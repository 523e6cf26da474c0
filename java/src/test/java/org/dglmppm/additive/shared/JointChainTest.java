package org.dglmppm.additive.shared;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dglmppm.additive.mcmc.AdditiveChains;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.support.MonteCarlo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JointChainTest {
  private static final int RANKS = 6;

  private static SharedTally sample(List<JointChain.Series> series, JointChain.Plan plan) {
    return JointChain.sample(series, plan, new Monitor());
  }

  @ParameterizedTest
  @ValueSource(strings = {"gaussian", "poisson"})
  void matchesEnumerationOfEventsAndPartitions(String family) {
    TinyPanel panel = new TinyPanel(family);
    int iterations = 4000;
    List<double[]> means = new ArrayList<>();
    List<double[]> chances = new ArrayList<>();
    for (SharedTally tally :
        IntStream.range(0, 16)
            .parallel()
            .mapToObj(
                i -> sample(panel.series(), new JointChain.Plan(i, iterations, 60, 1, 1, 1, false)))
            .toList()) {
      double[] shares = new double[TinyPanel.TIMES * 3];
      double[] members = tally.members();
      for (int at = 0; at < members.length; at += 4) {
        shares[(int) (3 * members[at] + members[at + 1])] =
            (members[at + 2] + members[at + 3]) / iterations;
      }
      means.add(shares);
      chances.add(tally.chances());
    }
    double[] exact = panel.takingPart();
    assertTrue(Arrays.stream(exact).max().orElseThrow() > 0.3);
    MonteCarlo.assertMeans(exact, means, 2e-4);
    // These hold the rest of the chain's state as it is, and so are only near.
    MonteCarlo.assertMeans(panel.chancesGivenOthers(), chances, 0.1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gaussian", "poisson"})
  void oneSeriesUnderSharedOddsMatchesEnumeration(String family) {
    TinyPanel panel = new TinyPanel(family);
    double[] odds = {0, 0.5, 0, 0.05, 4, 1};
    AdditiveModel own = panel.series().get(0).model();
    AdditiveModel model = own.on(own.series, own.clock.sharing(odds));
    int iterations = 3000;
    List<double[]> means = Stream.generate(() -> new double[odds.length]).limit(12).toList();
    AdditiveChains.sample(model, new Schedule(12, iterations, 100, 1, 3, 2, 0), new Monitor())
        .draws()
        .draws
        .visit(
            odds.length,
            Integer.MAX_VALUE,
            (sites, draw) ->
                Arrays.stream(sites)
                    .forEach(site -> means.get(draw / iterations)[site] += 1.0 / iterations));
    double[] exact =
        panel.breakProbabilities(0, Arrays.stream(odds).map(x -> x / (1 + x)).toArray());
    exact[0] = 0;
    MonteCarlo.assertMeans(exact, means, 2e-4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gaussian", "poisson"})
  void passesSimulationBasedCalibrationWithCommonNoise(String family) {
    List<int[]> ranks = IntStream.range(0, 180).parallel().mapToObj(i -> ranks(family, i)).toList();
    MonteCarlo.assertUniform(ranks, RANKS);
  }

  private static int[] ranks(String family, int replicate) {
    SplittableRandom random = Variates.stream(5, replicate);
    SimulatedPanel panel = new SimulatedPanel(family, random);
    double[] draws =
        sample(panel.series, new JointChain.Plan(0, 40 * (RANKS - 1), 60, 40, replicate, 1, true))
            .draws();
    int[] ranks = new int[panel.truth.length];
    double[] tieBreaks = random.doubles(ranks.length).toArray();
    for (int at = 0; at < draws.length; at++) {
      int i = at % ranks.length;
      boolean tied = draws[at] == panel.truth[i] && random.nextDouble() < tieBreaks[i];
      ranks[i] += draws[at] < panel.truth[i] || tied ? 1 : 0;
    }
    return ranks;
  }

  @Test
  void drawsDoNotDependOnThreads() {
    List<JointChain.Series> series = new SimulatedPanel("poisson", new SplittableRandom(1)).series;
    assertArrayEquals(
        sample(series, new JointChain.Plan(0, 30, 30, 1, 1, 1, true)).draws(),
        sample(series, new JointChain.Plan(0, 30, 30, 1, 1, 2, true)).draws());
  }
}
