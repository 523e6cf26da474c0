package org.dglmppm.additive.mcmc.moves.noise;

import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.GaussianApproximation;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;

/** Each row's likelihood as an outlier over that as none, given the path. */
final class OutlierRatios {
  /** Near their logs, as of the last {@link #read}; NaN where there is no response. */
  final double[] logs;

  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final GaussianApproximation approximation;
  private final SplittableRandom random;

  OutlierRatios(MoveContext context) {
    state = context.state();
    approximation = context.views().approximation;
    random = context.random();
    model = state.model;
    labels = state.labels;
    logs = context.views().proposed;
  }

  void read() {
    if (approximation != null) {
      approximation.at(state.values).logOutlierRatios(state.predictors, logs);
      return;
    }
    // One normal with the classes' height and curvature at 0 is close wherever a row is in doubt.
    double logHeight = NormalOutliers.logRatio(0);
    for (int t = 0; t < logs.length; ) {
      double factor = NormalOutliers.firstSlope() * halfPrecision(t);
      for (int end = labels.nextBreak(t); t < end; t++) {
        logs[t] = logHeight + square(t, factor);
      }
    }
  }

  private double halfPrecision(int t) {
    return 0.5 / state.values.noiseVariance(labels.scaleAt(t));
  }

  private double square(int t, double factor) {
    double error = model.series.y()[t] - state.predictors[t];
    return error * factor * error * model.rowWeights.precisions()[t];
  }

  /** Returns the exact log for one row. */
  double logExact(int t) {
    if (approximation != null) {
      return approximation.logOutlierRatio(t);
    }
    return NormalOutliers.logRatio(square(t, halfPrecision(t)));
  }

  /** Makes a row an outlier, of a class drawn afresh, or none. */
  void set(int t, boolean outlier) {
    int size =
        !outlier
            ? 0
            : approximation != null
                ? 1
                : NormalOutliers.drawClass(square(t, halfPrecision(t)), random);
    labels.set(labels.outlierTrack, t, size);
  }
}
