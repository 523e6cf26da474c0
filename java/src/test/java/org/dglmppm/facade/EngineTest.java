package org.dglmppm.facade;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class EngineTest {
  private static final String MODEL =
      "{'family': 'poisson', 'm0': 1, 'C0': 10, 'change': 0.1, 'discount': 0.2}";
  private static final double[] Y = {1, 2, 9};

  private static void assertRefused(
      String cause,
      String task,
      String model,
      String options,
      double[] y,
      double[] x,
      double[] stored) {
    IllegalArgumentException error =
        assertThrows(
            IllegalArgumentException.class,
            () ->
                Engine.tables(
                    Engine.start(
                        task,
                        model.replace('\'', '"'),
                        options.replace('\'', '"'),
                        y,
                        x,
                        null,
                        null,
                        stored,
                        null)));
    assertTrue(error.getMessage().contains(cause), error.getMessage());
  }

  private static void assertModelRefused(String cause, String from, String to) {
    assertRefused(cause, "fit", MODEL.replace(from, to), "{}", Y, null, null);
  }

  private static final String ADDITIVE =
      "{'family': 'poisson', 'm0': 1, 'C0': 10, 'change': 0.1, 'level': 0, 'additive': {'noise': 0.5,"
          + " 'jump': 1, 'outliers': 0.05, 'terms': [{'kind': 'level', 'columns': 0, 'share': 0.8}]}}";

  private static void assertAdditiveRefused(String cause, String from, String to) {
    assertRefused(cause, "fit", ADDITIVE.replace(from, to), "{}", Y, null, null);
  }

  @Test
  void badAdditiveModelsAreRefusedByName() {
    assertAdditiveRefused("has no discount", "'level': 0", "'level': 0, 'drift': 0.9");
    assertAdditiveRefused("noise must lie", "'noise': 0.5", "'noise': 0");
    assertAdditiveRefused("needs the field \"jump\"", "'jump': 1,", "");
    assertAdditiveRefused("outliers must lie", "0.05", "2");
    assertAdditiveRefused("increasing limits", "0.05", "{'log_uniform': [0.2, 0.1, 0]}");
    assertAdditiveRefused("unknown fields: [variance_change]", "outliers", "variance_change");
    assertAdditiveRefused("must start with the level", "'kind': 'level'", "'kind': 'season'");
    assertAdditiveRefused("able to jump", "0.8", "0");
    assertRefused("gibbs", "fit", ADDITIVE, "{'sampler': 'gibbs'}", Y, null, null);
    assertRefused(
        "damaged", "online_ages", ADDITIVE, "{}", Y, null, new double[] {2, 100, 1, 1, 1, 1, 0});
  }

  @Test
  void anAdditiveFitIsReportedAndRefusedOnceDamaged() {
    String model = ADDITIVE.replace('\'', '"');
    double[] y = {3, 4, 2, 3, 40, 3, 4, 2, 15, 17, 14, 16, 18, 15};
    int fit = Engine.start("fit", model, "{}", y, null, null, null, null, null);
    double[] draws = Engine.values(fit, "draws");
    byte[] partitions = Engine.partitions(fit);
    int report = Engine.start("report", model, "{}", y, null, null, null, draws, partitions);
    assertEquals(8, Engine.values(report, "changes")[0]);
    assertEquals(5, Engine.values(report, "outliers")[0]);
    partitions[partitions.length / 2]++;
    assertThrows(
        IllegalArgumentException.class,
        () -> Engine.start("report", model, "{}", y, null, null, null, draws, partitions));
  }

  @Test
  void badModelsAreRefusedByName() {
    assertModelRefused("not valid JSON", "}", "");
    assertModelRefused("not valid JSON", "10", "NaN");
    assertModelRefused("family must be", "poisson", "cauchy");
    assertModelRefused("needs a dispersion", "poisson", "gaussian");
    assertModelRefused("trials must be", "poisson", "binomial");
    assertModelRefused("unknown fields: [discont]", "discount", "discont");
    assertModelRefused("needs the field \"m0\"", "m0", "mean");
    assertModelRefused("C0 must be symmetric and positive", "10", "-1");
    assertModelRefused("C0 must have 1 numbers", "10", "[1, 2]");
    assertModelRefused("change must lie between", "0.1", "1.5");
    assertModelRefused("discount must lie between", "0.2", "0");
    assertModelRefused("Beta shapes of change", "0.1", "{'beta': [0, 1]}");
    assertModelRefused("shorter than min_length", "}", ", 'min_length': 4}");
    assertModelRefused("before the last row", "}", ", 'breaks': 3}");
    assertRefused(
        "C0 must be positive semi-definite",
        "fit",
        MODEL.replace("1, 'C0': 10", "[0, 0], 'C0': [1, 2, 2, 1]"),
        "{}",
        Y,
        new double[6],
        null);
  }

  @Test
  void badArraysAndOptionsAreRefusedByName() {
    assertRefused("no task", "guess", MODEL, "{}", Y, null, null);
    assertRefused("y must have 1 to", "fit", MODEL, "{}", null, null, null);
    assertRefused("row 2 is 2.5", "fit", MODEL, "{}", new double[] {1, 2.5}, null, null);
    assertRefused(
        "row 1 is Infinity",
        "fit",
        MODEL,
        "{}",
        new double[] {Double.POSITIVE_INFINITY},
        null,
        null);
    assertRefused("x must have 3 rows", "fit", MODEL, "{}", Y, new double[2], null);
    assertRefused("row 3 has NaN", "fit", MODEL, "{}", Y, new double[] {1, 1, Double.NaN}, null);
    assertRefused("iter must be a whole number", "fit", MODEL, "{'iter': 2.5}", Y, null, null);
    assertRefused("draws", "fit", MODEL, "{'iter': 1e8}", Y, null, null);
    assertRefused("\"draws\" table", "states", MODEL, "{}", Y, null, new double[5]);
    assertRefused(
        "partitions are damaged",
        "states",
        MODEL,
        "{}",
        Y,
        null,
        new double[] {1, 0, 0.1, 0.2, 1, 1});
    assertRefused("online state is damaged", "advance", MODEL, "{}", Y, null, new double[20]);
    assertRefused(
        "Java heap",
        "evidence",
        MODEL,
        "{'particles': 1e7, 'runs': 1000, 'threads': 1000}",
        Y,
        null,
        null);
  }

  @Test
  void releasingAJobStopsItsThreads() throws InterruptedException {
    int job =
        Engine.start(
            "fit",
            MODEL.replace('\'', '"'),
            "{\"iter\": 1e8, \"thin\": 1e6, \"threads\": 2}",
            new double[1000],
            null,
            null,
            null,
            null,
            null);
    assertFalse(Engine.await(job, 100));
    assertTrue(Engine.progress(job) < 1);
    List<Thread> threads =
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().startsWith("dglmppm"))
            .toList();
    assertFalse(threads.isEmpty());
    assertTrue(Engine.release(job));
    for (Thread thread : threads) {
      thread.join(60_000);
      assertFalse(thread.isAlive());
    }
    assertThrows(IllegalArgumentException.class, () -> Engine.progress(job));
  }

  @Test
  void theExampleFindsItsChange() throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process process =
        new ProcessBuilder(
                java,
                "-cp",
                System.getProperty("java.class.path"),
                new File("java/example/FindChange.java").getPath())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, process.waitFor(), output);
    assertTrue(output.startsWith("change after observation 8 to 8"), output);
  }
}
