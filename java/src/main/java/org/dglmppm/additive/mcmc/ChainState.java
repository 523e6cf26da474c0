package org.dglmppm.additive.mcmc;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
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

  /** Given labels and parameters, with the state integrated out under those stand-ins. */
  double logLikelihood;

  ChainState(AdditiveModel model) {
    this.model = model;
    labels = new Labels(model);
    path = new double[model.length() * model.layout.dimension()];
    predictors = new double[model.length()];
  }
}
