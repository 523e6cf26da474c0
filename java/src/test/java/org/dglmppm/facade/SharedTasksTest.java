package org.dglmppm.facade;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

class SharedTasksTest {
  private static final String MODEL =
      """
      {"family": "gaussian", "m0": 0, "C0": 25, "change": 0.001, "dispersion": 1, "level": 0,
       "additive": {"jump": 5, "noise": 1, "terms": [{"kind": "level", "columns": 0, "share": 0.8}]}}
      """;

  /** Starts a series of ten steps from this time on, which rises at the grid's time 6. */
  private static int member(int first, int places) {
    double[] y = IntStream.range(first, first + 10).mapToDouble(t -> t < 6 ? 0 : 6).toArray();
    String options =
        "{\"places\": " + Arrays.toString(IntStream.range(first, first + places).toArray()) + "}";
    return Engine.start("member", MODEL, options, y, null, null, null, null, null);
  }

  private static void assertRefused(String cause, Executable call) {
    assertTrue(assertThrows(IllegalArgumentException.class, call).getMessage().contains(cause));
  }

  @Test
  void findsAChangeInSeriesThatStartApart() {
    int chain = Engine.startJoint("{}", new int[] {member(0, 10), member(2, 10), member(1, 10)});
    double[] draws = Engine.values(chain, "draws");
    double[] changes = Engine.values(chain, "changes");
    int summary = Engine.startJointSummary("{\"times\": 12}", draws, changes);
    assertArrayEquals(new double[] {6, 6, 1}, Engine.values(summary, "changes"), 0.02);
    assertRefused("out of place", () -> Engine.startJointSummary("{\"times\": 5}", draws, changes));
    assertRefused("member", () -> Engine.startJoint("{}", new int[] {chain, summary}));
  }

  @Test
  void refusesBadMembers() {
    assertRefused("one time for each step", () -> member(0, 9));
    assertRefused("at least 2", () -> Engine.startJoint("{}", new int[] {member(0, 10)}));
  }
}
