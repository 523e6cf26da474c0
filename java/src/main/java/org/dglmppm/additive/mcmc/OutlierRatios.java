package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Values;

/** Each row's likelihood as an outlier over that as none, given the path. */
final class OutlierRatios {
  /** Near their logs, as of the last {@link #read}; NaN where there is no response. */
  final double[] logs;

  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final StandIns standIns;
  private final SplittableRandom random;

  /** {@code standIns} is null in the Normal family. */
  OutlierRatios(ChainState state, StandIns standIns, SplittableRandom random) {
    this.state = state;
    this.standIns = standIns;
    this.random = random;
    model = state.model;
    labels = state.labels;
    logs = new double[model.length()];
  }

  /** Where autocorrelated noise is the only noise, a path leaves no doubt of the outliers. */
  static boolean apply(Values values) {
    return values.ownCorrelation == 0 && values.get(AdditiveModel.OUTLIER_RATE) > 0;
  }

  void read() {
    if (standIns != null) {
      standIns.at(state.values.dispersion).logOutlierRatios(state.predictors, logs);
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
    if (standIns != null) {
      return standIns.logOutlierRatio(t);
    }
    return NormalOutliers.logRatio(square(t, halfPrecision(t)));
  }

  /** Makes a row an outlier, of a class drawn afresh, or none. */
  void set(int t, boolean outlier) {
    if (standIns != null) {
      standIns.setOutlier(t, outlier);
      return;
    }
    int size = outlier ? NormalOutliers.drawClass(square(t, halfPrecision(t)), random) : 0;
    labels.set(labels.outlierTrack, t, size);
  }
}
