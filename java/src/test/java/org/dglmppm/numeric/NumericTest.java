package org.dglmppm.numeric;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NumericTest {
  private final SplittableRandom random = new SplittableRandom(1);

  @Test
  void roughFunctionsErrOnlyOnTheSideThatThinningNeeds() {
    for (int i = 0; i < 20_000; i++) {
      double x = random.nextDouble(-1, 1) * (i % 2 == 0 ? 699 : 1);
      assertEquals(1.031, Rough.exp(x) / Math.exp(x), 0.031 + 1e-12);
      assertEquals(0.03, x - Rough.log(Math.exp(x)), 0.03 + 1e-12);
    }
    assertEquals(0, Rough.exp(Double.NEGATIVE_INFINITY));
    assertEquals(0, Rough.exp(Double.NaN));
  }

  @Test
  void specialFunctionsMatchTheLibrary() {
    NormalDistribution normal = new NormalDistribution();
    for (int i = 0; i < 20_000; i++) {
      double a = Math.exp(random.nextDouble(-20, 9));
      double y = i % 2 == 0 ? random.nextInt(30) : Math.exp(random.nextDouble(-5, 9));
      double scale = Math.exp(random.nextDouble(-60, 0));
      double expected = Gamma.logGamma(a + y) - Gamma.logGamma(a) + y * Math.log(scale);
      assertEquals(
          expected, Special.logRising(a, y, scale), 1e-11 + 1e-13 * (a + Math.abs(expected)));
      assertEquals(Math.log1p(a), Fast.log1p(a), 1e-15 * Math.log1p(a));
      double power = random.nextDouble(-1, 1) * (i % 2 == 0 ? 750 : 1);
      double number = Math.min(Math.exp(power), Double.MAX_VALUE);
      assertEquals(Math.exp(power), Fast.exp(power), 1e-15 * number);
      assertEquals(Math.log(number), Fast.log(number), 1e-15 * Math.max(0.5, Math.abs(power)));
      double z = random.nextDouble(-10, 10);
      assertEquals(normal.cumulativeProbability(z), NormalCdf.at(z), 1e-11);
    }
    assertEquals(40 * Math.log(1e150), Special.logRising(1e150, 40), 1e-9);
  }

  private void assertLaw(DoubleSupplier sampler, DoubleUnaryOperator cdf) {
    int size = 20_000;
    double[] sample = DoubleStream.generate(sampler).limit(size).sorted().toArray();
    for (int i = 200; i < size; i += 1400) {
      double point = sample[i];
      double expected = cdf.applyAsDouble(point);
      assertEquals(
          expected,
          (double) Arrays.stream(sample).filter(value -> value <= point).count() / size,
          4.5 * Math.sqrt(0.25 / size));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.05, 1, 7.5, 40, 30_000})
  void variatesFollowTheLibraryLaws(double size) {
    assertLaw(
        () -> Math.exp(Variates.logGamma(size, random)),
        new GammaDistribution(size, 1)::cumulativeProbability);
    assertLaw(
        () -> Variates.poisson(size, random),
        x -> new PoissonDistribution(size).cumulativeProbability((int) x));
    int trials = (int) Math.ceil(size);
    assertLaw(
        () -> Variates.binomial(trials, 0.3, random),
        x -> new BinomialDistribution(trials, 0.3).cumulativeProbability((int) x));
  }

  @Test
  void countsPassTheIntegerRange() {
    assertLaw(
        () -> Variates.poisson(1e11, random), x -> NormalCdf.at((x - 1e11) / Math.sqrt(1e11)));
  }

  @Test
  void theFirstFailureOfParallelTasksIsRethrown() {
    Monitor monitor = new Monitor();
    assertEquals(List.of(0, 1, 4), Parallel.map(3, 2, monitor, i -> i * i));
    assertThrows(ArithmeticException.class, () -> Parallel.map(3, 2, monitor, i -> 1 / (i - 1)));
    assertThrows(CancellationException.class, monitor::check);
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 100_000})
  void aSparseSetFindsWhatATreeSetDoes(int limit) {
    SplittableRandom random = new SplittableRandom(1);
    SparseSet set = new SparseSet(limit);
    TreeSet<Integer> expected = new TreeSet<>();
    for (int i = 0; i < 5000; i++) {
      int member = i % 200 == 199 && set.size() > 0 ? expected.first() : random.nextInt(limit);
      boolean present = random.nextDouble() < 0.01;
      set.set(member, present);
      expected.remove(member);
      if (present) {
        expected.add(member);
      }
      int probe = random.nextInt(limit + 1);
      assertEquals(Objects.requireNonNullElse(expected.ceiling(probe), -1), set.ceiling(probe, -1));
      assertEquals(Objects.requireNonNullElse(expected.lower(probe), -1), set.lower(probe, -1));
    }
    assertEquals(List.copyOf(expected), Arrays.stream(set.toArray()).boxed().toList());
  }
}
