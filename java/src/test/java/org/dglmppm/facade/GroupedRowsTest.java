package org.dglmppm.facade;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With a known dispersion, rows that share a step say exactly what their weighted mean says. */
class GroupedRowsTest {
  private static final double[] ROWS = {2, 1, 3, 2, 4, 1, 9, 7, 8, 10, 6};
  private static final int[] SIZES = {2, 1, 3, 2, 3};
  private static final double[] MEANS = {1.5, 3, 7.0 / 3, 8, 8};
  private static final double[] WEIGHTS = {2, 1, 3, 2, 3};

  private static String model(String family, String rest) {
    boolean dispersed = !family.equals("poisson") && !family.equals("binomial");
    return ("{'family': '%s', 'm0': 1, 'C0': 2, 'change': 0.2, %s%s}")
        .formatted(family, dispersed ? "'dispersion': 3, " : "", rest)
        .replace('\'', '"');
  }

  private static int start(
      String task,
      String model,
      double[] y,
      double[] weights,
      int[] sizes,
      double[] stored,
      byte[] partitions) {
    double[] trials =
        model.contains("binomial") ? Arrays.stream(y).map(value -> 12).toArray() : null;
    return Engine.start(
        task, model, "{}", y, null, null, trials, stored, partitions, weights, sizes);
  }

  private static double[] means(String model, double[] y, double[] weights, int[] sizes, int fit) {
    double[] table =
        Engine.values(
            start(
                "states",
                model,
                y,
                weights,
                sizes,
                Engine.values(fit, "draws"),
                Engine.partitions(fit)),
            "states");
    return IntStream.range(0, y.length).mapToDouble(t -> table[8 * t + 4]).toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"gaussian", "poisson", "binomial", "negbin", "gamma"})
  void rowsOfAStepEqualTheirWeightedMean(String family) {
    String model = model(family, "'evolution': 'independent'");
    int byRows = start("fit", model, ROWS, null, SIZES, null, null);
    int byMeans = start("fit", model, MEANS, WEIGHTS, null, null, null);
    assertArrayEquals(
        Engine.values(byMeans, "change_prob"), Engine.values(byRows, "change_prob"), 1e-9);
    double[] ofMeans = means(model, MEANS, WEIGHTS, null, byMeans);
    double[] spread =
        IntStream.range(0, SIZES.length)
            .flatMap(step -> IntStream.range(0, SIZES[step]).map(row -> step))
            .mapToDouble(step -> ofMeans[step])
            .toArray();
    assertArrayEquals(spread, means(model, ROWS, null, SIZES, byRows), 1e-7);
  }

  @Test
  void anOnlineStateTakesStepsInAnyBatches() {
    String model = model("negbin", "'discount': {'beta': [1, 2]}");
    double[] y = {3, 2, 4, 1, 9, 7, 8, 10, 6};
    int[] sizes = {1, 1, 2, 2, 3};
    int whole = start("advance", model, y, null, sizes, null, null);
    double[] state = null;
    for (int step = 0, at = 0; step < sizes.length; at += sizes[step++]) {
      double[] rows = Arrays.copyOfRange(y, at, at + sizes[step]);
      state =
          Engine.values(
              start("advance", model, rows, null, new int[] {rows.length}, state, null), "state");
    }
    assertArrayEquals(Engine.values(whole, "state"), state, 1e-9);
    assertEquals(
        sizes.length,
        Arrays.stream(Engine.values(whole, "log_score")).filter(Double::isFinite).count());
  }

  private static void assertRefused(String cause, String model, double[] weights, int[] sizes) {
    String message =
        assertThrows(
                IllegalArgumentException.class,
                () -> start("fit", model, MEANS, weights, sizes, null, null))
            .getMessage();
    assertTrue(message.contains(cause), message);
  }

  @Test
  void badWeightsAndSizesAreRefused() {
    String model = model("gaussian", "'discount': 0.5");
    assertRefused("add up to the rows", model, null, new int[] {2, 2});
    assertRefused("positive", model, null, new int[] {5, 0});
    assertRefused("as long as y", model, new double[] {1}, null);
    assertRefused("row 2 is 0", model, new double[] {1, 0, 1, 1, 1}, null);
    String additive =
        "'level': 0, 'additive': {'noise': 1, 'jump': 1, 'autocorrelation': 0.5,"
            + " 'terms': [{'kind': 'level', 'columns': 0, 'share': 0.8}]}";
    assertRefused("needs correlated_sd", model("gaussian", additive), WEIGHTS, null);
  }
}
