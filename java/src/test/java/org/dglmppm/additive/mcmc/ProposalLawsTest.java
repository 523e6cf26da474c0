package org.dglmppm.additive.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.support.MonteCarlo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProposalLawsTest {
  private static final int DRAWS = 40_000;

  private final SplittableRandom random = new SplittableRandom(1);

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5, 2.44, 2.46, 9, 300, 1e7})
  void anOutlierIsTheMixtureOfItsClasses(double error) {
    Ladder ladder = Ladder.NORMAL_OUTLIER;
    double[] parts = new double[ladder.classes() + 1];
    for (int size = 1; size < parts.length; size++) {
      NormalDistribution law = new NormalDistribution(0, Math.hypot(1, ladder.sd(size)));
      parts[size] = ladder.probability(size) * law.density(error) * Math.sqrt(2 * Math.PI);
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

  /** Weighed by any other density over their own, a law's draws have a mean of 1. */
  @Test
  void aGroupIsDrawnFromItsOwnDensity() {
    int one = AdditiveModel.DISPERSION;
    int other = AdditiveModel.CORRELATION;
    List<double[]> group =
        Stream.generate(
                () -> {
                  double[] point = new double[AdditiveModel.SHARED];
                  point[one] = 2 * random.nextGaussian();
                  point[other] = 1 + point[one] + random.nextGaussian();
                  return point;
                })
            .limit(500)
            .toList();
    GroupLaw law = new GroupLaw(group, new int[] {one, other});
    double[] ratios = new double[DRAWS];
    double covariance = 0;
    for (int i = 0; i < DRAWS; i++) {
      double[] drawn = law.draw(new double[AdditiveModel.SHARED], random);
      double squares = Math.pow(drawn[one], 2) + Math.pow(drawn[other] - 1, 2);
      ratios[i] = Math.exp(-0.5 * squares) / law.density(drawn, new double[2]);
      covariance += drawn[one] * (drawn[other] - 1) / DRAWS;
    }
    assertEquals(1, StatUtils.mean(ratios), 4 * MonteCarlo.standardError(ratios));
    assertTrue(covariance > 3, "the draws follow the group's correlation");
  }
}
