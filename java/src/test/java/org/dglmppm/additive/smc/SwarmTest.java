package org.dglmppm.additive.smc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.data.Series;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Special;
import org.dglmppm.posterior.Evidence;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.GridEnumeration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SwarmTest {
  /** Outside the Normal family a particle keeps two moments, which on tiny counts costs this. */
  private static double slack(AdditiveCase source) {
    return source.family.equals("gaussian") ? 0.002 : 0.04;
  }

  private static Evidence evidence(AdditiveModel model) {
    Monitor monitor = new Monitor();
    return AdditiveEvidence.of(Learning.pilot(model, 1, 2, monitor), 1000, 40, 1, 2, monitor);
  }

  @ParameterizedTest
  @MethodSource("org.dglmppm.support.GridEnumeration#cases")
  void matchesEnumeration(AdditiveCase source) {
    GridEnumeration exact = new GridEnumeration(source);
    AdditiveModel model = source.model();
    int n = model.length();
    SplittableRandom random = new SplittableRandom(1);
    // Classes are drawn, so many copies stand in for a sum over them.
    Values values = new Values(model, new double[model.parameters()]);
    Swarm swarm =
        Swarm.before(model, 60_000, IntStream.range(0, 60_000).mapToObj(i -> values).toList());
    int steps = model.steps.count();
    double total = IntStream.range(0, steps).mapToDouble(t -> swarm.absorb(t, steps, random)).sum();
    double tolerance = 0.02 + slack(source);
    assertEquals(exact.logEvidence, total, tolerance);
    double young = swarm.particles.stream().mapToDouble(one -> one.age == 1 ? one.weight : 0).sum();
    assertEquals(exact.probabilities[model.steps.first(steps - 1) - 1], young, tolerance / 2);
    for (int back = 0; back < n; back++) {
      assertEquals(
          exact.probabilities[2 * n - 2 - back], swarm.outlierProbabilities()[back], tolerance / 2);
    }
  }

  @Test
  void evidenceIntegratesOverAParameter() {
    AdditiveCase source = GridEnumeration.cases()[0];
    Prior rate = new Prior.Slab(0, 0.02, 0.6, false);
    double expected = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < 8; i++) {
      source.fix(AdditiveModel.RATE, 0.02 + 0.58 * (i + 0.5) / 8);
      expected = Special.logAdd(expected, new GridEnumeration(source).logEvidence - Math.log(8));
    }
    source.priors.set(AdditiveModel.RATE, rate);
    Evidence found = evidence(source.model());
    assertTrue(found.standardError() < 0.05);
    assertEquals(expected, found.estimate(), 4 * found.standardError() + 0.005);
  }

  @Test
  void storingBetweenRowsChangesNothing() {
    AdditiveCase source =
        new AdditiveCase("negbin", new double[45]).withSlope().withCovariates().unknown();
    source.simulate(new SplittableRandom(4));
    AdditiveModel model = source.model();
    AdditiveOnline first =
        AdditiveOnline.start(model.on(model.series.head(21)), 200, 3, new Monitor());
    double[] stored = first.store();
    AdditiveOnline batch = AdditiveOnline.open(model, stored);
    int p = model.layout.coefficients();
    for (int t = 20; t < 45; t++) {
      Series row =
          new Series(
              new double[] {source.y[t]},
              Arrays.copyOfRange(model.series.x(), t * p, (t + 1) * p),
              new double[] {model.series.offsetAt(t)},
              new double[0]);
      AdditiveOnline single = AdditiveOnline.open(model.on(row), stored);
      assertEquals(batch.advance(t), single.advance(0));
      stored = single.store();
    }
    assertArrayEquals(batch.store(), stored);
    assertEquals(first.store().length, stored.length);
  }
}
