package org.dglmppm.additive.kalman;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.smc.AdditiveFilter;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.DenseNormal;
import org.dglmppm.support.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random structures, parameters and labels, each held to the dense filter. */
class KalmanTest {
  private static final int N = 24;

  private AdditiveModel model;
  private Simulation truth;
  private Workspace workspace;
  private Kalman kalman;

  static IntStream seeds() {
    return IntStream.range(0, 72);
  }

  private DenseNormal prepare(int seed) {
    AdditiveCase source = new AdditiveCase("gaussian", new double[N]);
    source.y[5] = Double.NaN;
    source = seed < 54 ? source : source.grouped();
    source = seed % 2 == 0 ? source : source.withSlope();
    source = seed % 3 == 1 ? source.withCovariates() : source;
    source = seed % 3 == 2 ? source.withRepeatingCovariates() : source;
    truth = source.unknown().simulate(new SplittableRandom(seed));
    model = source.model();
    assertEquals(seed % 3 == 2, model.patterns != null);
    workspace = new Workspace(model);
    kalman = Kalman.of(new Frame(model, truth.labels, Frame.Scope.ALL, null), workspace);
    kalman.frame.use(truth.values, null);
    return dense();
  }

  private DenseNormal dense() {
    return new DenseNormal(model, truth.values, truth.labels);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theFastFiltersAndTheSharedOneAgree(int seed) {
    DenseNormal expected = prepare(seed);
    assertEquals(expected.logLikelihood, kalman.logLikelihood(), 1e-7);
    assertEquals(expected.logLikelihood, kalman.skimLogLikelihood(), 1e-7);
    AdditiveFilter filter = new AdditiveFilter(model);
    double[] state = new double[filter.size()];
    double total = 0;
    for (int t = 0; t < N; t++) {
      filter.enter(t, truth.values, truth.labels, state);
      total += filter.observe(truth.values, truth.labels, state);
    }
    assertEquals(expected.logLikelihood, total, 1e-6);
    double[] mean = new double[model.layout.dimension()];
    filter.unpack(state, 0, mean, mean.clone(), new SplittableRandom(0));
    assertArrayEquals(expected.filteredMeans[N - 1].toArray(), mean, 1e-7);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void scoresGiveTheEffectOfOneMoreJump(int seed) {
    prepare(seed);
    int site = model.steps.first(1 + seed % (model.steps.count() - 1));
    for (int track = 0; track < truth.labels.varianceTrack; track++) {
      Component term = model.layout.terms().get(track);
      truth.labels.set(track, site, 0);
      double before = kalman.logLikelihood();
      Scores scores = new Scores(kalman.d, N);
      scores.begin(0, N, term.width() > 1 ? term : null);
      kalman.smooth(0, N, new double[kalman.d * (kalman.d + 1)], scores);
      double variance = truth.values.jumpVariance(term, 3);
      double spread = 1 + variance * scores.curvature(site, term.from());
      double gain =
          term.width() > 1
              ? scores.logJointGain(site, variance)
              : (variance * Math.pow(scores.slope(site, term.from()), 2) / spread
                      - Math.log(spread))
                  / 2;
      truth.labels.set(track, site, 3);
      assertEquals(dense().logLikelihood, before + gain, 1e-6);
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aSpliceScoresAChangedPastWithoutRefiltering(int seed) {
    prepare(seed);
    double[] old = kalman.frame.start();
    kalman.filter(0, 12, old);
    double later = kalman.filter(12, N, old.clone());
    double[] message = new double[old.length];
    kalman.smooth(12, N, message, null);
    for (int track = 0; track < truth.labels.varianceTrack; track++) {
      truth.labels.set(track, model.steps.first(model.steps.of(11) - track), 1);
    }
    double[] now = kalman.frame.start();
    double earlier = kalman.filter(0, 12, now);
    double gain = new Splice(kalman.d).move(message, old, now, message.clone());
    assertEquals(dense().logLikelihood, earlier + later + gain, 1e-6);
    if (kalman.frame.isLevelAlone()) {
      assertEquals(gain, new Splice(2).moveLevel(message, old, now, message.clone()), 1e-9);
    }
  }

  @Test
  void skimmingLeavesTheMomentsThatFilteringDoes() {
    int correlated = 0;
    for (int seed = 0; seed < 72; seed += 6) {
      prepare(seed);
      correlated += truth.values.ownCorrelation > 0 ? 1 : 0;
      double[] filtered = kalman.frame.start();
      double[] skimmed = kalman.frame.start();
      assertEquals(kalman.filter(0, 19, filtered), kalman.skim(0, 19, skimmed), 1e-8);
      assertArrayEquals(filtered, skimmed, 1e-9);
    }
    assertTrue(correlated > 1 && correlated < 8, "both kinds of noise are met");
  }

  @Test
  void aBankWeighsItsFiltersByTheirLikelihoods() {
    for (int seed = 0; seed < 54; seed += 3) {
      prepare(seed);
      truth.labels.set(0, 12, 2);
      double jumped = dense().logLikelihood;
      truth.labels.set(0, 12, 0);
      double flat = dense().logLikelihood;
      FilterBank bank = new FilterBank(kalman.frame, 2);
      double total = 0;
      for (int t = 0; t < N; t++) {
        if (t == 12) {
          Component level = model.layout.terms().get(0);
          bank.merge(bank.weights);
          bank.weights[0] = 0.7;
          bank.addMerged(0.3, truth.values.jumpMean(level, 2), truth.values.jumpVariance(level, 2));
        }
        total += bank.filter(t);
      }
      assertEquals(flat + Math.log(0.7 + 0.3 * Math.exp(jumped - flat)), total, 1e-7);
      assertEquals(0.3 * Math.exp(jumped - total), bank.weights[1], 1e-7);
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void drawnPathsHaveTheSmoothedMoments(int seed) {
    DenseNormal expected = prepare(seed);
    int d = kalman.d;
    int count = 3000;
    PathSampler sampler = new PathSampler(kalman, workspace, new SplittableRandom(seed));
    SummaryStatistics[] cells =
        IntStream.range(0, N * d)
            .mapToObj(i -> new SummaryStatistics())
            .toArray(SummaryStatistics[]::new);
    for (int i = 0; i < count; i++) {
      sampler.draw(0, N, kalman.frame.start(), 0, new double[N]);
      IntStream.range(0, N * d).forEach(cell -> cells[cell].addValue(sampler.path()[cell]));
    }
    for (int cell = 0; cell < N * d; cell++) {
      double variance = expected.covariances[cell / d].getEntry(cell % d, cell % d) + 1e-12;
      assertEquals(
          expected.means[cell / d].getEntry(cell % d),
          cells[cell].getMean(),
          5 * Math.sqrt(variance / count));
      assertEquals(
          variance, cells[cell].getVariance(), 5 * variance * Math.sqrt(2.0 / count) + 1e-11);
    }
  }
}
