package org.dglmppm.additive.kalman;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Clock;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.smc.AdditiveFilter;
import org.dglmppm.data.Series;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.DenseNormal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Uneven times must give what an even grid with missing responses does. */
class ElapsedTimeTest {
  private static final int[] TIMES = {0, 1, 2, 5, 6, 8, 9, 10, 17, 18, 20};

  private static Kalman filter(AdditiveModel model, double[] coordinates) {
    Kalman kalman =
        Kalman.of(new Frame(model, new Labels(model), Frame.Scope.ALL, null), new Workspace(model));
    kalman.frame.use(new Values(model, coordinates), null);
    return kalman;
  }

  private static double[] pick(double[] byRow, int rows) {
    int width = byRow.length / rows;
    return Arrays.stream(TIMES)
        .boxed()
        .flatMapToDouble(t -> Arrays.stream(byRow, t * width, (t + 1) * width))
        .toArray();
  }

  private static AdditiveModel withoutMissingRows(AdditiveModel grid) {
    Series all = grid.series;
    int n = all.length();
    double[] elapsed = new double[TIMES.length];
    Arrays.setAll(elapsed, i -> i == 0 ? 1 : TIMES[i] - TIMES[i - 1]);
    return new AdditiveModel(
        grid.base()
            .on(
                new Series(
                    pick(all.y(), n), pick(all.x(), n), pick(all.offset(), n), all.trials())),
        grid.layout,
        grid.scales,
        new Clock(elapsed, elapsed),
        IntStream.range(0, grid.parameters()).mapToObj(grid::prior).toList());
  }

  static IntStream seeds() {
    return IntStream.range(0, 48);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void everyFilterSkipsTimeAsItDoesMissingRows(int seed) {
    double[] y = new double[TIMES[TIMES.length - 1] + 1];
    Arrays.setAll(y, t -> Arrays.binarySearch(TIMES, t) >= 0 ? Math.sin(t + seed) : Double.NaN);
    AdditiveCase source = new AdditiveCase("gaussian", y);
    source = seed % 2 == 0 ? source : source.withSlope();
    AdditiveModel grid = (seed % 3 == 0 ? source.withCovariates() : source).unknown().model();
    AdditiveModel uneven = withoutMissingRows(grid);
    double[] coordinates = grid.drawCoordinates(new SplittableRandom(seed));
    Kalman onGrid = filter(grid, coordinates);
    Kalman kalman = filter(uneven, coordinates);
    Values values = kalman.frame.values();
    double expected =
        new DenseNormal(grid, onGrid.frame.values(), onGrid.frame.labels).logLikelihood;
    assertEquals(expected, kalman.skimLogLikelihood(), 1e-7);
    assertEquals(expected, kalman.logLikelihood(), 1e-7);

    double[] message = new double[kalman.d * (kalman.d + 1)];
    double[] expectedMessage = message.clone();
    kalman.smooth(0, TIMES.length, message, null);
    onGrid.filter(0, y.length, onGrid.frame.start());
    onGrid.smooth(0, y.length, expectedMessage, null);
    assertArrayEquals(expectedMessage, message, 1e-6);

    AdditiveFilter sequential = new AdditiveFilter(uneven);
    FilterBank bank = seed % 3 == 0 ? null : new FilterBank(kalman.frame, 1);
    double[] state = new double[sequential.size()];
    double total = 0;
    for (int t = 0; t < TIMES.length; t++) {
      sequential.enter(t, values, kalman.frame.labels, state);
      double score = sequential.observe(values, kalman.frame.labels, state);
      assertEquals(score, bank == null ? score : bank.filter(t), 1e-6);
      total += score;
    }
    assertEquals(expected, total, 1e-6);
  }

  @Test
  void aHazardThatVariesMakesEachSiteBreakWithItsOwnChance() {
    double[] hazards = {1, 0.5, 3, 0.1, 1, 2};
    AdditiveCase source = new AdditiveCase("gaussian", new double[hazards.length]);
    source.clock = new Clock(new double[0], hazards);
    AdditiveModel model = source.model();
    Renewal renewal = new Renewal(model, new Values(model, new double[model.parameters()]));
    for (int pattern = 0; pattern < 1 << hazards.length; pattern += 2) {
      int bits = pattern;
      int[] sites =
          IntStream.range(1, hazards.length).filter(site -> (bits >> site & 1) == 1).toArray();
      double expected = 1;
      for (int site = 1; site < hazards.length; site++) {
        double stays = Math.pow(0.8, hazards[site]);
        expected *= (bits >> site & 1) == 1 ? 1 - stays : stays;
      }
      assertEquals(Math.log(expected), renewal.logPartition(sites, hazards.length), 1e-9);
    }
  }
}
