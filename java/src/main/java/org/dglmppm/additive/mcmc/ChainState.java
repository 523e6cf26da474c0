package org.dglmppm.additive.mcmc;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Values;

/** Where one chain stands. */
final class ChainState {
  final AdditiveModel model;
  final Labels labels;

  /** The state at every row. */
  final double[] path;

  /** Each row's linear predictor on that path. */
  final double[] predictors;

  Values values;

  /** Where stand-ins for the responses are fitted; empty in the Normal family. */
  double[] anchors = {};

  ChainState(AdditiveModel model) {
    this.model = model;
    labels = new Labels(model);
    path = new double[model.length() * model.layout.dimension()];
    predictors = new double[model.length()];
  }

  /** Writes what the offset and the covariates add to each row's predictor. */
  void holdCovariates(double[] held) {
    int d = model.layout.dimension();
    for (int t = 0; t < held.length; t++) {
      held[t] = predictors[t] - path[t * d + Layout.LEVEL] - path[t * d + Layout.NOISE];
    }
  }

  void copy(ChainState other) {
    labels.copy(other.labels, 0, model.length());
    System.arraycopy(other.path, 0, path, 0, path.length);
    System.arraycopy(other.predictors, 0, predictors, 0, predictors.length);
    values = other.values;
    anchors = other.anchors;
  }
}
