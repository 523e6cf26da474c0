package org.dglmppm.mcmc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.dglmppm.model.Draws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.partition.PartitionCodec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScheduleTest {
  private static final int ROWS = 300;

  private final Monitor monitor = new Monitor();
  private final List<Double> progress = new ArrayList<>();

  /** The first chain's value after each part of an iteration. */
  private final List<Double> history = new ArrayList<>();

  private boolean readapts;
  private int lessons;

  private static int[] sites(double value) {
    return value > 0 ? new int[] {3, 200} : new int[0];
  }

  /** An autoregression, whose partition follows its sign, and whose draws carry their time. */
  private Walker walker(int chain, double memory) {
    SplittableRandom random = new SplittableRandom(chain);
    List<Double> values = chain == 0 ? history : new ArrayList<>();
    return new Walker() {
      private double value;

      @Override
      public void beginStep(int part) {
        assertEquals(values.size() % Walker.PARTS, part);
        value = Math.pow(memory, 1.0 / Walker.PARTS) * value + random.nextGaussian();
        values.add(value);
      }

      @Override
      public void step() {
        beginStep(Walker.PARTS - 1);
        progress.add(monitor.fraction());
      }

      @Override
      public void record(Trace trace) {
        byte[] time = ByteBuffer.allocate(4).putInt(values.size()).array();
        trace.add(sites(value), value, new double[4], new double[0], time);
      }
    };
  }

  private Schedule.Run run(int iterations, int thin, int doublings, boolean early, double memory) {
    Schedule schedule = new Schedule(4, iterations, 0, thin, 1, 1, doublings, early);
    history.clear();
    schedule.announce(monitor);
    return schedule.run(
        chain -> walker(chain, memory),
        List.of(),
        Optional.ofNullable(readapts ? () -> lessons++ : null),
        ROWS,
        monitor);
  }

  private static int[] times(Trace trace) {
    ByteBuffer bytes = ByteBuffer.allocate(trace.extras.size());
    trace.extras.writeTo(bytes);
    int[] times = new int[trace.extras.size() / 4];
    bytes.flip().asIntBuffer().get(times);
    return times;
  }

  @ParameterizedTest
  @CsvSource({
    "500, 1, false, 0.95",
    "1000, 2, false, 0.85",
    "1000, 1, true, 0.75",
    "1000, 1, true, 0.9",
    "1202, 3, true, 0.9"
  })
  void slowChainsAreContinuedAndTheirDrawsSpread(
      int iterations, int thin, boolean early, double memory) {
    Schedule.Run run = run(iterations, thin, 6, early, memory);
    double needed = 105 * (1 + memory) / (1 - memory);
    assertTrue(run.length() > 0.7 * needed && run.length() < 2.2 * needed, "" + run.length());
    assertTrue(run.mixing().get(1).effectiveSize() >= 420);
    assertEquals(4 * run.length(), progress.size(), "no iteration is made twice");
    for (int i = 1; i < progress.size(); i++) {
      assertTrue(progress.get(i) >= progress.get(i - 1), "the bar never goes back");
    }
    int kept = iterations / thin;
    assertEquals(run.length(), kept * run.spacing(), 1e-9);

    int[] times = times(run.traces().get(0));
    assertEquals(kept, times.length);
    Draws draws = Trace.join(run.traces(), 0);
    ByteBuffer partitions = ByteBuffer.wrap(draws.partitions());
    double spacing = (double) Walker.PARTS * run.length() / kept;
    for (int i = 0; i < kept; i++) {
      assertTrue(i == 0 || times[i] > times[i - 1]);
      assertEquals((i + 1) * spacing, times[i], 2 * spacing);
      double value = history.get(times[i] - 1);
      assertEquals(value, draws.table()[i * Draws.COLUMNS.size() + 1]);
      assertArrayEquals(sites(value), PartitionCodec.decode(partitions, ROWS));
    }
    assertEquals(
        Mixing.of(draws, 4), run.mixing().subList(0, 6), "the checks are of the draws returned");
  }

  @Test
  void fastChainsStopAtOneQuarterOfTheirLengthOnlyIfAllowed() {
    readapts = true;
    Schedule.Run early = run(1000, 1, 4, true, 0.3);
    assertEquals(List.of(250, 0.25), List.of(early.length(), early.spacing()));
    assertEquals(4000, Trace.join(early.traces(), 0).count());
    assertEquals(1000, run(1000, 1, 4, false, 0.3).length());
    assertEquals(0, lessons);
  }

  @Test
  void stuckChainsStopEarlyAndKeepNoDrawFromBeforeAdapting() {
    readapts = true;
    Schedule.Run run = run(500, 1, 3, true, 0.9999);
    assertEquals(125, run.warmup());
    assertTrue(run.length() >= 500 && run.length() < 1000, "" + run.length());
    assertEquals(Mixing.of(Trace.join(run.traces(), 0), 4), run.mixing().subList(0, 6));
    assertTrue(run.mixing().get(1).rhat() > 1.1);
    assertEquals(1, lessons);
    assertTrue(times(run.traces().get(0))[0] > Walker.PARTS * run.warmup());
  }

  @Test
  void slowChainsGoOnToTheLimit() {
    readapts = true;
    Schedule.Run run = run(500, 1, 3, true, 0.96);
    assertEquals(List.of(4000, 8.0), List.of(run.length(), run.spacing()));
  }

  @Test
  void chainsThatDifferOnlyInWhereTheyBreakHaveNotMixed() {
    IntFunction<Walker> stuck =
        chain ->
            new Walker() {
              private final SplittableRandom random = new SplittableRandom(chain);

              @Override
              public void step() {}

              @Override
              public void record(Trace trace) {
                trace.add(
                    new int[] {50, 100 + 80 * (chain / 3) + random.nextInt(3)},
                    random.nextGaussian(),
                    new double[4]);
              }
            };
    Schedule.Run run =
        new Schedule(4, 500, 0, 1, 1, 1, 1).run(stuck, List.of(), Optional.empty(), ROWS, monitor);
    assertEquals(1000, run.length());
    assertTrue(run.mixing().get(run.monitored().indexOf("break_place")).rhat() > 1.2);
  }

  @Test
  void effectiveSizeIsThatOfAnAutoregression() {
    Schedule.Run run = run(20_000, 1, 3, false, 0.6);
    assertEquals(20_000, run.length());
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

  @Test
  void chainsThatDifferOnlyInSpreadHaveALargeRhat() {
    double[] values = new SplittableRandom(1).doubles(400, -1, 1).toArray();
    for (int i = 0; i < 200; i++) {
      values[i] *= 5;
    }
    assertTrue(Mixing.of(values, 2).rhat() > 1.2);
  }
}
