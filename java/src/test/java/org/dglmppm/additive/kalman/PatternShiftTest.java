package org.dglmppm.additive.kalman;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.MultivariateNormalDistribution;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.Simulation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PatternShiftTest {
  private static final int N = 20;

  private final SplittableRandom random = new SplittableRandom(1);
  private AdditiveModel model;
  private Simulation truth;
  private Frame frame;

  private PatternShift read(double correlation) {
    AdditiveCase source = new AdditiveCase("gaussian", new double[N]).withRepeatingCovariates();
    source.fix(AdditiveModel.CORRELATION, correlation).fix(AdditiveModel.OUTLIER_RATE, 0);
    truth = source.simulate(random);
    model = source.model();
    frame = new Frame(model, truth.labels, Frame.Scope.ALL, new double[0]);
    frame.use(truth.values, null);
    PatternShift shift = new PatternShift(frame);
    shift.read(truth.path, truth.predictors);
    return shift;
  }

  /** The density of the noise plus the first effects, which have this variance. */
  private double denseLogEvidence(double correlation, double variance) {
    int width = model.layout.regressors();
    double[] residuals = new double[N];
    double[][] covariance = new double[N][N];
    for (int t = 0; t < N; t++) {
      residuals[t] = model.series.y()[t] - truth.predictors[t] + model.regression(t, truth.path, 0);
      residuals[t] += truth.path[t * frame.d + Layout.NOISE];
      for (int s = 0; s < N; s++) {
        covariance[t][s] = truth.values.dispersion * Math.pow(correlation, Math.abs(t - s));
        for (int j = 0; j < width; j++) {
          covariance[t][s] += variance * (model.z[t * width + j] * model.z[s * width + j]);
        }
      }
    }
    return Math.log(
        new MultivariateNormalDistribution(new double[N], covariance).density(residuals));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.6})
  void firstVariancesAreWeighedAsByTheDenseNormal(double correlation) {
    PatternShift shift = read(correlation);
    double[] narrower = frame.start();
    for (int j = model.layout.first(); j < frame.d; j++) {
      narrower[frame.d + j * (frame.d + 1)] = 0.05;
    }
    assertEquals(
        denseLogEvidence(correlation, 0.05)
            - denseLogEvidence(correlation, AdditiveCase.START_VARIANCE),
        shift.logEvidence(narrower, truth.path) - shift.logEvidence(frame.start(), truth.path),
        1e-8);
  }
}
