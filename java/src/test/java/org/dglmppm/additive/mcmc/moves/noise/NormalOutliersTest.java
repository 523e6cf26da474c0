package org.dglmppm.additive.mcmc.moves.noise;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.additive.model.SizeMixture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NormalOutliersTest {
  private static final int DRAWS = 40_000;

  private final SplittableRandom random = new SplittableRandom(1);

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5, 2.44, 2.46, 9, 300, 1e7})
  void anOutlierIsTheMixtureOfItsClasses(double error) {
    SizeMixture mixture = SizeMixture.NORMAL_OUTLIER;
    double[] parts = new double[mixture.classes() + 1];
    for (int size = 1; size < parts.length; size++) {
      NormalDistribution law = new NormalDistribution(0, Math.hypot(1, mixture.sd(size)));
      parts[size] = mixture.probability(size) * law.density(error) * Math.sqrt(2 * Math.PI);
    }
    double total = StatUtils.sum(parts);
    double half = error * error / 2;
    assertEquals(1, NormalOutliers.density(half) / total, 1e-9);
    assertEquals(Math.log(total) + half, NormalOutliers.logRatio(half), 1e-9 * (1 + half));
    int[] counts = new int[parts.length];
    for (int i = 0; i < DRAWS; i++) {
      counts[NormalOutliers.drawClass(half, random)]++;
    }
    for (int size = 0; size < parts.length; size++) {
      double expected = DRAWS * parts[size] / total;
      assertEquals(expected, counts[size], 1 + 4 * Math.sqrt(expected));
    }
  }
}
