package org.dglmppm.discount.mcmc;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.special.Gamma;
import org.dglmppm.numeric.NormalCdf;
import org.dglmppm.support.MonteCarlo;
import org.junit.jupiter.api.Test;

class ArmsTest {
  private static void assertSamples(
      DoubleUnaryOperator logDensity, double[] knots, double mean, double cut, double below) {
    List<double[]> replicates = new ArrayList<>();
    SplittableRandom random = new SplittableRandom(6);
    for (int replicate = 0; replicate < 20; replicate++) {
      double[] sums = new double[2];
      double x = cut;
      for (int i = -50; i < 5000; i++) {
        x = Arms.step(logDensity, -30, 30, knots, x, random);
        sums[0] += i >= 0 ? x / 5000 : 0;
        sums[1] += i >= 0 && x < cut ? 1 / 5000.0 : 0;
      }
      replicates.add(sums);
    }
    MonteCarlo.assertMeans(new double[] {mean, below}, replicates, 0);
  }

  @Test
  void samplesASharpNormalFarFromItsKnots() {
    assertSamples(
        x -> -0.5 * Math.pow((x - 7) / 0.01, 2), new double[] {-2, 0, 2}, 7, 7.01, NormalCdf.at(1));
  }

  @Test
  void samplesASkewedDensity() {
    assertSamples(
        x -> 2 * x - Math.exp(x),
        new double[] {-2, 0, 2},
        Gamma.digamma(2),
        0,
        Gamma.regularizedGammaP(2, 1));
  }

  @Test
  void samplesABimodalDensity() {
    DoubleUnaryOperator logDensity =
        x ->
            Math.log(
                0.3 * Math.exp(-2 * (x + 1) * (x + 1)) + 0.7 * Math.exp(-2 * (x - 3) * (x - 3)));
    assertSamples(
        logDensity,
        new double[] {-3, -1.5, 0, 1, 2, 4, 5},
        1.8,
        1,
        0.3 * NormalCdf.at(4) + 0.7 * NormalCdf.at(-4));
  }
}
