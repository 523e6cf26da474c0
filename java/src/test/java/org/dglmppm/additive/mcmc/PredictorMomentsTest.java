package org.dglmppm.additive.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.additive.kalman.Anchors;
import org.junit.jupiter.api.Test;

class PredictorMomentsTest {
  private static PredictorMoments of(double origin, double... draws) {
    PredictorMoments moments = new PredictorMoments(new Anchors(origin));
    Arrays.stream(draws).forEach(draw -> moments.add(new double[] {draw}));
    return moments;
  }

  @Test
  void aRowOnTwoLevelsIsAnchoredAtBoth() {
    Anchors anchors = of(1.4, 1, 1, 1, 3).anchors();
    assertEquals(1.5, anchors.centres()[0], 1e-6);
    assertEquals(1, anchors.centres()[0] - anchors.below()[0], 1e-5);
    assertEquals(3, anchors.centres()[0] + anchors.above()[0], 1e-5);
  }

  @Test
  void normalDrawsGiveTheNodesOfGaussAndHermite() {
    SplittableRandom random = new SplittableRandom(1);
    double[] draws = new double[40_000];
    Arrays.setAll(draws, i -> 5 + 0.5 * random.nextGaussian());
    Anchors anchors = of(4.8, draws).anchors();
    assertEquals(StatUtils.mean(draws), anchors.centres()[0], 1e-4);
    assertEquals(0.5 * Math.sqrt(3), anchors.below()[0], 0.03);
    assertEquals(0.5 * Math.sqrt(3), anchors.above()[0], 0.03);
  }

  @Test
  void sumsAboutOtherOriginsPool() {
    PredictorMoments pooled = of(0, 0.2, 0.9, -0.4);
    pooled.add(of(2, 1.5, 2.2, 4));
    Anchors expected = of(1, 0.2, 0.9, -0.4, 1.5, 2.2, 4).anchors();
    assertEquals(6, pooled.count());
    assertEquals(expected.centres()[0], pooled.anchors().centres()[0], 1e-5);
    assertEquals(expected.below()[0], pooled.anchors().below()[0], 1e-4);
    assertEquals(expected.above()[0], pooled.anchors().above()[0], 1e-4);
  }

  @Test
  void aRowThatNeverMovesHasNoReach() {
    Anchors anchors = of(2, 2.5, 2.5, 2.5).anchors();
    assertEquals(2.5, anchors.centres()[0]);
    assertEquals(0, anchors.below()[0] + anchors.above()[0]);
  }
}
