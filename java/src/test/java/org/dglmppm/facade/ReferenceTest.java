package org.dglmppm.facade;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.support.MonteCarlo;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The engine, through its facade, against eight cases solved by enumeration elsewhere. */
class ReferenceTest {
  private static final JsonObject CASES =
      JsonParser.parseReader(
              new InputStreamReader(
                  ReferenceTest.class.getResourceAsStream("/exact.json"), StandardCharsets.UTF_8))
          .getAsJsonObject();

  static Set<String> names() {
    return CASES.keySet();
  }

  private static double[] flat(JsonElement element) {
    if (element.isJsonArray()) {
      return element.getAsJsonArray().asList().stream()
          .flatMapToDouble(item -> Arrays.stream(flat(item)))
          .toArray();
    }
    return new double[] {element.isJsonNull() ? Double.NaN : element.getAsDouble()};
  }

  private static double[] run(
      JsonObject input, Map<String, Object> overrides, String task, String options, String table) {
    String family = input.get("family").getAsString();
    double k = flat(input.get("k"))[0];
    double[] discount = flat(input.get("discount"));
    Map<String, Object> model =
        new HashMap<>(
            Map.of(
                "family",
                family,
                "m0",
                flat(input.get("m0")),
                "C0",
                flat(input.get("C0")),
                "drift",
                input.get("drift"),
                "change",
                Map.of("beta", flat(input.get("change"))),
                "discount",
                discount.length == 1 ? discount[0] : Map.of("beta", discount)));
    model.putAll(overrides);
    if (ConjugateFamily.named(family).hasDispersion()) {
      model.put("dispersion", k);
    }
    double[] y = flat(input.get("y"));
    boolean level = flat(input.get("m0")).length == 1;
    int job =
        Engine.start(
            task,
            new Gson().toJson(model),
            options,
            y,
            level ? null : flat(input.get("X")),
            level ? null : flat(input.get("offset")),
            family.equals("binomial") ? Arrays.stream(y).map(value -> k).toArray() : null,
            null,
            null);
    double[] values = Engine.values(job, table);
    Engine.release(job);
    return values;
  }

  @ParameterizedTest
  @MethodSource("names")
  void matchesTheReference(String name) {
    JsonObject input = CASES.getAsJsonObject(name).getAsJsonObject("input");
    JsonObject expected = CASES.getAsJsonObject(name).getAsJsonObject("expected");
    boolean precise = expected.has("log_lik_break_after_4");
    if (precise) {
      double[] draw =
          run(
              input,
              Map.of("change", 0, "breaks", 4),
              "fit",
              "{\"chains\": 1, \"iter\": 1}",
              "draws");
      assertEquals(expected.get("log_lik_break_after_4").getAsDouble(), draw[1], 1e-8);
    }
    assertEquals(
        expected.get("log_evidence").getAsDouble(),
        run(input, Map.of(), "evidence", "{\"particles\": 20000}", "evidence")[0],
        precise ? 1e-8 : 0.02);
    for (String sampler : List.of("auto", "gibbs")) {
      List<double[]> probabilities = new ArrayList<>();
      List<double[]> means = new ArrayList<>();
      for (int seed = 0; seed < 12; seed++) {
        String options =
            new Gson().toJson(Map.of("sampler", sampler, "seed", seed, "chains", 1, "iter", 3000));
        probabilities.add(run(input, Map.of(), "fit", options, "change_prob"));
        double[] draws = run(input, Map.of(), "fit", options, "draws");
        means.add(
            IntStream.of(0, 3)
                .mapToDouble(
                    column ->
                        IntStream.range(0, 3000).mapToDouble(i -> draws[6 * i + column]).sum()
                            / 3000)
                .toArray());
      }
      double slack = precise ? 1e-9 : 1e-3;
      MonteCarlo.assertMeans(flat(expected.get("change_prob")), probabilities, slack);
      MonteCarlo.assertMeans(
          new double[] {
            expected.get("mean_blocks").getAsDouble(), expected.get("mean_discount").getAsDouble()
          },
          means,
          slack);
    }
  }
}
