package org.dglmppm.bench;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.dglmppm.data.Series;
import org.dglmppm.discount.filter.Evolution;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.filter.StateSpec;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Square;
import org.dglmppm.numeric.Variates;
import org.dglmppm.shaded.math3.special.Gamma;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Nanoseconds for one filter step, and for the functions written for it beside the library's. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(FilterStep.ROWS)
@Fork(1)
@Warmup(iterations = 3, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 200, timeUnit = TimeUnit.MILLISECONDS)
public class FilterStep {
  static final int ROWS = 1000;

  /** Counts near 5 with a break every 100 rows. */
  @State(Scope.Thread)
  public static class Problem {
    @Param({"gaussian", "poisson", "binomial", "negbin", "gamma"})
    public String family;

    @Param({"1", "5"})
    public int coefficients;

    Filter filter;
    final boolean[] breaks = new boolean[ROWS];
    final double[] kernels = new double[ROWS];
    double[] states;

    @Setup
    public void build() {
      SplittableRandom random = new SplittableRandom(1);
      int p = coefficients;
      double[] y =
          IntStream.range(0, ROWS).mapToDouble(t -> 1 + Variates.poisson(4, random)).toArray();
      double[] x =
          IntStream.range(0, p == 1 ? 0 : ROWS * p)
              .mapToDouble(i -> i % p == 0 ? 1 : random.nextGaussian())
              .toArray();
      double[] trials = new double[family.equals("binomial") ? ROWS : 0];
      Arrays.fill(trials, 30);
      double[] ceiling = new double[p];
      Arrays.fill(ceiling, 100);
      StateSpec spec =
          new StateSpec(
              new double[p],
              Square.identity(p),
              new double[p],
              ceiling,
              new boolean[p],
              0,
              -1,
              new Evolution.Discount(),
              p > 1);
      filter =
          Filter.of(ConjugateFamily.named(family), spec, new Series(y, x, new double[0], trials));
      filter.setParameters(0.05, 0.999, 4.5);
      states = new double[ROWS * filter.size()];
      for (int t = 100; t < ROWS; t += 100) {
        breaks[t] = true;
      }
    }
  }

  /** Arguments like those of a Poisson step. */
  @State(Scope.Thread)
  public static class Shapes {
    final double[] values = new SplittableRandom(1).doubles(ROWS, 0.5, 200).toArray();
  }

  @Benchmark
  public double step(Problem problem) {
    return problem.filter.run(0, ROWS, problem.breaks, problem.states, problem.kernels);
  }

  @Benchmark
  public double ownLogarithms(Shapes shapes) {
    double sum = 0;
    for (double a : shapes.values) {
      sum += Fast.log(a) + Fast.log1p(1 / a);
    }
    return sum;
  }

  @Benchmark
  public double libraryLogarithms(Shapes shapes) {
    double sum = 0;
    for (double a : shapes.values) {
      sum += Math.log(a) + Math.log1p(1 / a);
    }
    return sum;
  }

  @Benchmark
  public double ownLogRising(Shapes shapes) {
    double sum = 0;
    for (double a : shapes.values) {
      sum += Special.logRising(a, 12);
    }
    return sum;
  }

  @Benchmark
  public double libraryLogRising(Shapes shapes) {
    double sum = 0;
    for (double a : shapes.values) {
      sum += Gamma.logGamma(a + 12) - Gamma.logGamma(a);
    }
    return sum;
  }
}
