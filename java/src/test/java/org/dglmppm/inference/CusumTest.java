package org.dglmppm.inference;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CusumTest {
  @ParameterizedTest
  @ValueSource(doubles = {0.001, 0.005, 0.05, 0.3, 0.9})
  void independentScoresRaiseAlarmsAtTheStatedRate(double rate) {
    Cusum cusum = Cusum.withRate(rate);
    SplittableRandom random = new SplittableRandom(1);
    int steps = 2_000_000;
    int alarms = 0;
    double sum = 0;
    for (int step = 0; step < steps; step++) {
      double score = random.nextGaussian();
      boolean alarm = score > cusum.needed(sum);
      alarms += alarm ? 1 : 0;
      sum = cusum.next(sum, score, alarm);
    }
    assertEquals(rate * steps, alarms, 5 * Math.sqrt(rate * steps));
  }

  @Test
  void aThresholdIsTheLastCountWhoseMidRankPasses() {
    double[] counts = new double[4000];
    Arrays.fill(counts, 3880, 3996, 1);
    Arrays.fill(counts, 3996, 4000, 2);
    Reference reference = new Reference(counts);
    assertEquals(2.15, reference.score(1), 0.01);
    assertEquals(0, reference.threshold(2.1));
    assertEquals(1, reference.threshold(2.2));
    assertTrue(reference.threshold(5) > reference.threshold(4));
    assertEquals(-2.15, reference.mirrored().score(-1), 0.01);
  }
}
