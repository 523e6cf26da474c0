package org.dglmppm.additive.mcmc;

import org.dglmppm.additive.kalman.Anchors;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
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
  Anchors anchors = new Anchors();

  private LabelPrior prior;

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

  /** Returns the labels' prior at the present values, with whatever it has tabulated so far. */
  LabelPrior prior() {
    if (prior == null || !prior.isFor(values)) {
      prior = new LabelPrior(model, values, prior == null ? null : prior.renewal);
    }
    return prior;
  }

  /**
   * Returns the log of a typical row's noise variance over the first's, if that is unknown. What is
   * learned from draws goes by the typical one, as a brief first block may have any variance.
   */
  double typicalShift() {
    return model.prior(AdditiveModel.DISPERSION).isSampled() ? labels.meanLogScale() : 0;
  }

  /** Returns the parameters' coordinates, with the typical variance in place of the first. */
  double[] typicalCoordinates() {
    double[] coordinates = values.coordinates.clone();
    coordinates[AdditiveModel.DISPERSION] += typicalShift();
    return coordinates;
  }

  /** Returns the values that have these typical coordinates, under the present labels. */
  Values valuesAt(double[] typical) {
    double[] coordinates = typical.clone();
    coordinates[AdditiveModel.DISPERSION] -= typicalShift();
    return values.at(coordinates);
  }

  /** Returns a copy of the labels without the jumps of the level, which must be the first term. */
  Labels withoutLevelJumps() {
    Labels rest = new Labels(model);
    rest.copy(labels, 0, model.length());
    for (int site : rest.marked(0)) {
      rest.set(0, site, 0);
    }
    return rest;
  }

  /** Returns the number of jumps in the covariates' effects. */
  int effectJumps() {
    int count = 0;
    for (int track = 0; track < labels.varianceTrack; track++) {
      count += model.layout.isEffect(track) ? labels.count(track) : 0;
    }
    return count;
  }

  /** Returns the shock that took the level into row t, using {@code shocks} as scratch. */
  double levelShock(int t, double[] shocks) {
    values.shocks(path, t, model.layout.terms().get(0), shocks);
    return shocks[Layout.LEVEL];
  }

  void raiseLevel(int from, int to, double rise) {
    for (int t = from; t < to; t++) {
      path[t * model.layout.dimension() + Layout.LEVEL] += rise;
      predictors[t] += rise;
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
