package org.dglmppm.additive.mcmc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.GridEnumeration;
import org.dglmppm.support.MonteCarlo;
import org.dglmppm.support.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdditiveSamplerTest {
  private static final int RANKS = 8;

  private static AdditiveDraws sample(AdditiveModel model, Schedule schedule) {
    return AdditiveChains.sample(model, schedule, new Monitor()).draws();
  }

  @ParameterizedTest
  @MethodSource("org.dglmppm.support.GridEnumeration#cases")
  void matchesEnumerationOfAllLabels(AdditiveCase source) {
    int n = source.y.length;
    int iterations = 8000;
    GridEnumeration exact = new GridEnumeration(source);
    List<double[]> means = Stream.generate(() -> new double[2 * n]).limit(24).toList();
    // Most of such a run's draws come from mid-iteration.
    sample(source.model(), new Schedule(24, iterations, 100, 1, 3, 2, 0, true))
        .visit(
            number -> true,
            null,
            (draw, number) -> {
              double[] sums = means.get(number / iterations);
              Arrays.stream(draw.sites()).forEach(site -> sums[site - 1] += 1.0 / iterations);
              Arrays.stream(draw.outliers()).forEach(row -> sums[n - 1 + row] += 1.0 / iterations);
              sums[2 * n - 1] += draw.last()[0] / iterations;
            });
    double[] expected = Arrays.copyOf(exact.probabilities, 2 * n);
    expected[2 * n - 1] = exact.lastLevel;
    MonteCarlo.assertMeans(expected, means, 2e-4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gaussian", "poisson", "binomial", "negbin", "gamma"})
  void passesSimulationBasedCalibration(String family) {
    assertCalibrated(family, seed -> new Schedule(1, 40 * (RANKS - 1), 120, 40, seed, 1, 0));
  }

  /** So few draws always fall short, so every run adapts again and is continued. */
  @Test
  void soDoesAContinuedRun() {
    IntFunction<Schedule> open = seed -> new Schedule(1, 8 * (RANKS - 1), 90, 8, seed, 1, 3, true);
    AdditiveCase source = new AdditiveCase("gaussian", new double[30]).unknown();
    source.simulate(new SplittableRandom(1));
    Schedule.Run run = AdditiveChains.sample(source.model(), open.apply(1), new Monitor()).run();
    assertEquals(104, run.warmup());
    assertTrue(run.length() > 8 * (RANKS - 1));
    assertCalibrated("gaussian", open);
  }

  private static void assertCalibrated(String family, IntFunction<Schedule> schedule) {
    List<int[]> ranks =
        IntStream.range(0, 240)
            .parallel()
            .mapToObj(i -> ranks(family, i, schedule.apply(i)))
            .toList();
    MonteCarlo.assertUniform(ranks, RANKS);
  }

  private static double[] quantities(
      AdditiveModel model, Values values, int breaks, int outliers, double level) {
    return Stream.concat(
            Arrays.stream(model.sampled).mapToObj(i -> values.coordinates[i]),
            Stream.of((double) breaks, (double) outliers, level))
        .mapToDouble(value -> value)
        .toArray();
  }

  private static int[] ranks(String family, int replicate, Schedule schedule) {
    SplittableRandom random = Variates.stream(11, replicate);
    AdditiveCase source = new AdditiveCase(family, new double[30]).unknown();
    Simulation truth = source.simulate(random);
    AdditiveModel model = source.model();
    double[] real =
        quantities(
            model,
            truth.values,
            truth.labels.breakCount(),
            truth.labels.count(truth.labels.outlierTrack),
            truth.path[truth.path.length - 2]);
    int[] ranks = new int[real.length];
    double[] tieBreaks = random.doubles(real.length).toArray();
    sample(model, schedule)
        .visit(
            number -> true,
            null,
            (draw, number) -> {
              double[] drawn =
                  quantities(
                      model,
                      draw.values(),
                      draw.sites().length,
                      draw.outliers().length,
                      draw.last()[0]);
              for (int i = 0; i < real.length; i++) {
                boolean tied = drawn[i] == real[i] && random.nextDouble() < tieBreaks[i];
                ranks[i] += drawn[i] < real[i] || tied ? 1 : 0;
              }
            });
    return ranks;
  }

  @Test
  void drawsDoNotDependOnThreads() {
    AdditiveCase source =
        new AdditiveCase("negbin", new double[40]).withSlope().withCovariates().unknown();
    source.simulate(new SplittableRandom(1));
    AdditiveDraws one = sample(source.model(), new Schedule(3, 40, 80, 1, 1, 1, 1));
    AdditiveDraws two = sample(source.model(), new Schedule(3, 40, 80, 1, 1, 2, 1));
    assertArrayEquals(one.draws.table(), two.draws.table());
    assertArrayEquals(one.draws.partitions(), two.draws.partitions());
  }
}
