package org.dglmppm.numeric;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TruncatedNormalTest {
  @ParameterizedTest
  @CsvSource({
    "-Infinity, 0.3",
    "2, Infinity",
    "-1, 1.5",
    "9, 9.4",
    "-Infinity, -30",
    "0.5, 0.50001"
  })
  void massMomentsAndDrawsAgreeWithQuadrature(double lower, double upper) {
    double nearest = Math.max(lower, Math.min(upper, 0));
    double reach = 12 / Math.max(1, Math.abs(nearest) / 2);
    double from = Math.max(lower, nearest - reach);
    double width = (Math.min(upper, nearest + reach) - from) / 20_000;
    double[] sums = new double[3];
    for (int i = 0; i < 20_000; i++) {
      double gap = from + (i + 0.5) * width - nearest;
      for (int power = 0; power < 3; power++) {
        sums[power] += width * Math.pow(gap, power) * Math.exp(-gap * (nearest + gap / 2));
      }
    }
    double mean = nearest + sums[1] / sums[0];
    double variance = sums[2] / sums[0] - Math.pow(mean - nearest, 2);
    TruncatedNormal law = new TruncatedNormal(lower, upper);
    assertEquals(
        Math.log(sums[0] / Math.sqrt(2 * Math.PI)) - nearest * nearest / 2, law.logMass(), 1e-5);
    assertEquals(mean, law.mean(), 1e-4);
    assertEquals(variance, law.variance(), 1e-3);
    SplittableRandom random = new SplittableRandom(1);
    double drawn =
        DoubleStream.generate(() -> law.draw(random)).limit(10_000).average().orElseThrow();
    assertEquals(mean, drawn, 4 * Math.sqrt(variance / 10_000));
  }
}
