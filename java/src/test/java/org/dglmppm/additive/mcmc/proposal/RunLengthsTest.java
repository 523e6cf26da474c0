package org.dglmppm.additive.mcmc.proposal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.support.AdditiveCase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunLengthsTest {
  private static final double[] Y = {1, 1.2, 0.9, 1.6, 1.5, 1.9, 1.3};

  /** No jump, or one of four classes. */
  private static final int KINDS = 5;

  private static final int DRAWS = 200_000;

  private final SplittableRandom random = new SplittableRandom(1);

  private RunLengths following(int starts) {
    AdditiveModel model = new AdditiveCase("gaussian", Y).model();
    ChainState state = new ChainState(model);
    Values values = new Values(model, model.drawCoordinates(random));
    return new SegmentationEvidence(List.of(state), null, starts, new Monitor())
        .sum(values.coordinates, true);
  }

  private static List<int[]> allJumps() {
    return IntStream.range(0, (int) Math.pow(KINDS, Y.length - 1))
        .mapToObj(
            number ->
                IntStream.iterate(Y.length - 1, site -> site > 0, site -> site - 1)
                    .map(site -> (site << 3) + number / (int) Math.pow(KINDS, site - 1) % KINDS)
                    .filter(code -> (code & 7) != 0)
                    .toArray())
        .toList();
  }

  private static double chance(RunLengths law, int[] jumps) {
    double chance = 1;
    int end = Y.length;
    for (int code : jumps) {
      chance *= law.chance(code, end);
      end = code >> 3;
    }
    return chance * law.chance(0, end);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 5, 32})
  void drawsFollowTheirStatedProbabilities(int starts) {
    RunLengths law = following(starts);
    Map<String, Integer> counts = new HashMap<>();
    for (int i = 0; i < DRAWS; i++) {
      counts.merge(Arrays.toString(law.draw(random)), 1, Integer::sum);
    }
    double total = 0;
    for (int[] jumps : allJumps()) {
      double chance = chance(law, jumps);
      String name = Arrays.toString(jumps);
      double expected = DRAWS * chance;
      assertEquals(expected, counts.getOrDefault(name, 0), 3 + 5 * Math.sqrt(expected), name);
      assertEquals(chance, Math.exp(law.logChance(jumps)), 1e-12);
      total += chance;
    }
    assertEquals(1, total, 1e-9);
  }

  @Test
  void startsThatAreNotFollowedCanStillBeProposed() {
    RunLengths few = following(5);
    RunLengths all = following(32);
    double reached =
        allJumps().stream()
            .filter(jumps -> chance(few, jumps) > 0)
            .mapToDouble(jumps -> chance(all, jumps))
            .sum();
    assertTrue(reached > 0.999, "reached " + reached);
  }
}
