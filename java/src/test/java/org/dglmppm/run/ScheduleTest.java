package org.dglmppm.run;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.dglmppm.model.Draws;
import org.dglmppm.numeric.Monitor;
import org.junit.jupiter.api.Test;

class ScheduleTest {
  private final Monitor monitor = new Monitor();
  private final List<Double> progress = new ArrayList<>();

  /** An autoregression, whose partition follows its sign. */
  private Walker walker(int chain, double memory) {
    SplittableRandom random = new SplittableRandom(chain);
    return new Walker() {
      private double value;

      @Override
      public void step() {
        value = memory * value + random.nextGaussian();
        progress.add(monitor.fraction());
      }

      @Override
      public void record(Trace trace) {
        trace.add(value > 0 ? new int[] {3, 200} : new int[0], value, new double[4]);
      }
    };
  }

  private Schedule.Run run(int iterations, int thin, int doublings, double memory) {
    Schedule schedule = new Schedule(4, iterations, 0, thin, 1, 1, doublings);
    schedule.announce(monitor);
    return schedule.run(chain -> walker(chain, memory), () -> {}, 300, monitor);
  }

  @Test
  void slowChainsAreContinuedAsIfRunThatLongFromTheStart() {
    Schedule.Run continued = run(500, 1, 6, 0.95);
    assertTrue(continued.thin() >= 4 && continued.thin() < 64);
    assertEquals(4 * continued.iterations(), progress.size());
    for (int i = 1; i < progress.size(); i++) {
      assertTrue(progress.get(i) >= progress.get(i - 1), "the bar never goes back");
    }
    Draws expected = Trace.join(run(continued.iterations(), continued.thin(), 0, 0.95).traces(), 0);
    assertArrayEquals(expected.table(), Trace.join(continued.traces(), 0).table());
    assertArrayEquals(expected.partitions(), Trace.join(continued.traces(), 0).partitions());
  }

  @Test
  void soAreThoseThatStopBetweenDoublings() {
    Set<Integer> multiples = new HashSet<>();
    for (double memory = 0.7; memory < 0.97; memory += 0.02) {
      Schedule.Run continued = run(1000, 2, 5, memory);
      multiples.add(continued.thin() / 2);
      Schedule.Run direct = run(continued.iterations(), continued.thin(), 0, memory);
      assertArrayEquals(
          Trace.join(direct.traces(), 0).table(), Trace.join(continued.traces(), 0).table());
      assertArrayEquals(
          Trace.join(direct.traces(), 0).partitions(),
          Trace.join(continued.traces(), 0).partitions());
    }
    assertTrue(multiples.containsAll(List.of(1, 2, 3, 6)), multiples.toString());
  }

  @Test
  void effectiveSizeIsThatOfAnAutoregression() {
    Schedule.Run run = run(20_000, 1, 3, 0.6);
    assertEquals(20_000, run.iterations());
    assertEquals(80_000 * 0.4 / 1.6, run.mixing().get(1).effectiveSize(), 1500);
    assertEquals(1, run.mixing().get(1).rhat(), 0.002);
    assertTrue(Double.isNaN(run.mixing().get(2).rhat()));
  }

  @Test
  void chainsApartHaveALargeRhat() {
    double[] values = new SplittableRandom(1).doubles(400).toArray();
    for (int i = 0; i < 200; i++) {
      values[i] += 0.7;
    }
    assertTrue(Mixing.of(values, 2).rhat() > 1.3);
  }
}
