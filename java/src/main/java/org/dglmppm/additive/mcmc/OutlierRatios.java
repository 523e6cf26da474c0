package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;

/** Each row's likelihood as an outlier over that as none, given the path. */
final class OutlierRatios {
  private static final Ladder LADDER = Ladder.NORMAL_OUTLIER;

  /** Near their logs, as of the last {@link #read}; NaN where there is no response. */
  final double[] logs;

  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final StandIns standIns;
  private final SplittableRandom random;

  /** Each class's precision in units of the noise's, and its weight over its sd. */
  private final double[] precisions = new double[LADDER.classes() + 1];

  private final double[] heights = new double[precisions.length];
  private final double[] sums = new double[precisions.length];

  /** {@code standIns} is null in the Normal family. */
  OutlierRatios(ChainState state, StandIns standIns, SplittableRandom random) {
    this.state = state;
    this.standIns = standIns;
    this.random = random;
    model = state.model;
    labels = state.labels;
    logs = new double[model.length()];
    for (int size = 1; size < precisions.length; size++) {
      precisions[size] = 1 / (1 + LADDER.sd(size) * LADDER.sd(size));
      heights[size] = LADDER.probability(size) * Math.sqrt(precisions[size]);
    }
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
    double height = 0;
    double curvature = 0;
    for (int size = 1; size < heights.length; size++) {
      height += heights[size];
      curvature += heights[size] * precisions[size];
    }
    double logHeight = Fast.log(height);
    for (int t = 0; t < logs.length; ) {
      double factor = (1 - curvature / height) * halfPrecision(t);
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
    double halfSquare = square(t, halfPrecision(t));
    int widest = LADDER.classes();
    for (int size = 1; size <= widest; size++) {
      double exponent = halfSquare * (precisions[size] - precisions[widest]);
      sums[size] = sums[size - 1] + (exponent < 600 ? heights[size] * Fast.exp(-exponent) : 0);
    }
    return Fast.log(sums[widest]) + halfSquare * (1 - precisions[widest]);
  }

  /** Makes the row last given to {@link #logExact} an outlier, of a class drawn afresh, or none. */
  void set(int t, boolean outlier) {
    if (standIns != null) {
      standIns.setOutlier(t, outlier);
      return;
    }
    int size = outlier ? 1 : 0;
    double point = random.nextDouble() * sums[LADDER.classes()];
    while (outlier && size < LADDER.classes() && sums[size] <= point) {
      size++;
    }
    labels.set(labels.outlierTrack, t, size);
  }
}
