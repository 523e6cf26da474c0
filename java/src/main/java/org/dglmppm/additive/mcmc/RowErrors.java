package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.Layout.NOISE;

import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.model.AdditiveModel;

/**
 * The independent errors that would be left by a change to the predictors, as {@link PathEdits}
 * makes it. Outside the Normal family they are those of the stand-ins.
 */
final class RowErrors {
  /** Each row's error times its precision; both are 0 where nothing is observed. */
  final double[] weighted;

  final double[] precisions;

  /** An error takes up its row's change, less this share of the change in the row before. */
  double correlation;

  private final View whole;
  private final ChainState state;
  private final AdditiveModel model;

  RowErrors(View whole) {
    this.whole = whole;
    state = whole.state;
    model = state.model;
    weighted = new double[model.length()];
    precisions = new double[model.length()];
  }

  void read(double[] changes) {
    correlation = state.values.ownCorrelation;
    if (correlation > 0) {
      readInnovations(changes);
      return;
    }
    whole.use(state.values);
    Frame frame = whole.frame;
    for (int t = 0; t < weighted.length; t++) {
      double free = state.predictors[t] + changes[t] - model.series.offsetAt(t);
      double error = frame.observation(t) - free;
      precisions[t] = Double.isNaN(error) ? 0 : 1 / frame.variance(t);
      weighted[t] = Double.isNaN(error) ? 0 : error * precisions[t];
    }
  }

  private void readInnovations(double[] changes) {
    int stride = model.layout.dimension();
    double before = 0;
    for (int t = 0; t < weighted.length; t++) {
      double noise = state.path[t * stride + NOISE] - changes[t];
      precisions[t] = 1 / state.values.innovationAt(t, state.labels);
      weighted[t] = (noise - correlation * before) * precisions[t];
      before = noise;
    }
  }
}
