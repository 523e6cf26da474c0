package org.dglmppm.support;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.dglmppm.discount.mcmc.Chains;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.mcmc.Trace;
import org.dglmppm.model.Draws;
import org.dglmppm.numeric.Monitor;

/** Comparisons whose tolerance comes from the spread of independent replicates. */
public final class MonteCarlo {
  private static final double STANDARD_ERRORS = 5;

  private MonteCarlo() {}

  public static double[] column(List<double[]> replicates, int i) {
    return replicates.stream().mapToDouble(replicate -> replicate[i]).toArray();
  }

  public static double standardError(double[] values) {
    return Math.sqrt(StatUtils.variance(values) / values.length);
  }

  /** Asserts each mean; {@code slack} is the reference's own error. Noisy replicates fail too. */
  public static void assertMeans(double[] expected, List<double[]> replicates, double slack) {
    for (int i = 0; i < expected.length; i++) {
      double[] values = column(replicates, i);
      double error = standardError(values);
      assertEquals(
          expected[i], StatUtils.mean(values), STANDARD_ERRORS * error + slack, "quantity " + i);
      assertTrue(
          error < 0.015 * Math.max(1, Math.abs(expected[i])),
          "quantity " + i + " has error " + error);
    }
  }

  /** Asserts that each quantity's ranks, one a replicate, are uniform over so many values. */
  public static void assertUniform(List<int[]> ranks, int values) {
    double[] flat = new double[values];
    Arrays.fill(flat, 1);
    for (int quantity = 0; quantity < ranks.get(0).length; quantity++) {
      long[] counts = new long[values];
      for (int[] one : ranks) {
        counts[one[quantity]]++;
      }
      assertTrue(
          new ChiSquareTest().chiSquareTest(flat, counts) > 1e-4,
          quantity + Arrays.toString(counts));
    }
  }

  public static Draws sample(DiscountModel model, Schedule schedule, boolean gibbs) {
    return Trace.join(Chains.sample(model, schedule, gibbs, new Monitor()).traces(), 0);
  }

  /** Returns each chain's break probabilities, then its means of the four parameters. */
  public static List<double[]> chainMeans(DiscountModel model, int iterations, boolean gibbs) {
    Schedule chains = new Schedule(12, iterations, 300, 1, 7, 2, 0);
    Draws draws = sample(model, chains, gibbs);
    int n = model.length();
    List<double[]> means =
        Stream.generate(() -> new double[n - 1 + DiscountModel.PARAMETERS])
            .limit(chains.chains())
            .toList();
    draws.visit(
        n,
        draws.count(),
        (sites, draw) -> {
          double[] sums = means.get(draw / iterations);
          Arrays.stream(sites).forEach(site -> sums[site - 1] += 1.0 / iterations);
          for (int i = 0; i < DiscountModel.PARAMETERS; i++) {
            sums[n - 1 + i] += draws.values(draw)[i] / iterations;
          }
        });
    return means;
  }
}
