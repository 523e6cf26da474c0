package org.dglmppm.additive.kalman;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.MultivariateNormalDistribution;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Term;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.Simulation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PatternShiftTest {
  private static final int N = 20;
  private static final double JUMP_VARIANCE = 0.4;

  private final SplittableRandom random = new SplittableRandom(1);
  private AdditiveModel model;
  private Simulation truth;
  private Frame frame;
  private Term season;

  private PatternShift read(double correlation) {
    AdditiveCase source = new AdditiveCase("gaussian", new double[N]).withRepeatingCovariates();
    source.fix(AdditiveModel.CORRELATION, correlation).fix(AdditiveModel.OUTLIER_RATE, 0);
    truth = source.simulate(random);
    model = source.model();
    season = model.layout.terms().get(1);
    frame = new Frame(model, truth.labels, Frame.Scope.ALL, new double[0]);
    frame.use(truth.values, null);
    PatternShift shift = new PatternShift(frame);
    shift.read(truth.path, truth.predictors);
    return shift;
  }

  /** The density of the noise plus the first effects, with a jump from this row on. */
  private double denseLogEvidence(double correlation, int site) {
    int first = model.layout.first();
    int width = model.layout.regressors();
    double[] residuals = new double[N];
    double[][] covariance = new double[N][N];
    for (int t = 0; t < N; t++) {
      residuals[t] = model.series.y()[t] - truth.predictors[t] + model.regression(t, truth.path, 0);
      residuals[t] += truth.path[t * frame.d + Layout.NOISE];
      for (int s = 0; s < N; s++) {
        covariance[t][s] = truth.values.dispersion * Math.pow(correlation, Math.abs(t - s));
        for (int j = 0; j < width; j++) {
          boolean jumps = Math.min(s, t) >= site && first + j < season.to();
          double variance = AdditiveCase.START_VARIANCE + (jumps ? JUMP_VARIANCE : 0);
          covariance[t][s] += variance * (model.z[t * width + j] * model.z[s * width + j]);
        }
      }
    }
    return Math.log(
        new MultivariateNormalDistribution(new double[N], covariance).density(residuals));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.6})
  void aJumpIsWeighedAsByTheDenseNormal(double correlation) {
    PatternShift shift = read(correlation);
    double none = shift.logEvidence(frame.start(), truth.path);
    for (int site = 1; site < N; site++) {
      shift.offer(season, site, JUMP_VARIANCE);
      assertEquals(
          denseLogEvidence(correlation, site) - denseLogEvidence(correlation, N),
          shift.logEvidence(frame.start(), truth.path) - none,
          1e-8);
    }
  }

  /** Otherwise the proposal would depend on what the move integrates out. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.6})
  void theRoughScoresIgnoreTheShiftAndTheJumpTakenOut(double correlation) {
    PatternShift shift = read(correlation);
    double[] before = new double[N];
    shift.scan(season, JUMP_VARIANCE, before);
    shift.offer(season, 7, JUMP_VARIANCE);
    double[] sizes = new double[frame.d];
    truth.values.shocks(truth.path, 7, season, sizes);
    double[] predictors = new double[N];
    shift.draw(truth.path, truth.predictors, random, predictors);
    shift.apply(truth.path);

    double[] gained = new double[frame.d];
    truth.values.shocks(truth.path, 7, season, gained);
    for (int j = season.from(); j < season.to(); j++) {
      gained[j] -= sizes[j];
    }
    shift.read(truth.path, predictors);
    shift.takeOut(7, gained);
    double[] after = new double[N];
    shift.scan(season, JUMP_VARIANCE, after);
    assertArrayEquals(before, after, 1e-8);
  }
}
