package org.dglmppm.additive.mcmc.state;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.SeasonalIndices;
import org.dglmppm.additive.model.Values;

/** Where one chain stands. */
public final class ChainState {
  public final AdditiveModel model;
  public final Labels labels;

  /** The state at every row. */
  public final double[] path;

  /** Each row's linear predictor on that path. */
  public final double[] predictors;

  public final SeasonalIndices indices;

  public Values values;

  /** Where each row's density is approximated; empty if Normal. Replaced whole, never edited. */
  public double[] anchors = {};

  /** How often the censored responses have been drawn anew. */
  public long imputations;

  private LabelPrior prior;

  public ChainState(AdditiveModel model) {
    this.model = model;
    labels = new Labels(model);
    path = new double[model.length() * model.layout.dimension()];
    predictors = new double[model.length()];
    indices = new SeasonalIndices(model);
  }

  /** Writes what the offset, the indices and the covariates add to each row's predictor. */
  public void holdCovariates(double[] held) {
    for (int t = 0; t < held.length; t++) {
      held[t] = covariatesAt(t);
    }
  }

  double covariatesAt(int t) {
    int at = t * model.layout.dimension();
    return predictors[t] - path[at + Layout.LEVEL] - path[at + Layout.NOISE];
  }

  /** Returns the labels' prior at the present values, with whatever it has tabulated so far. */
  public LabelPrior prior() {
    if (prior == null || !prior.isFor(values)) {
      prior = new LabelPrior(model, values, prior == null ? null : prior.renewal);
    }
    return prior;
  }

  /**
   * Returns the log of a typical row's noise variance over the first's, if that is unknown. What is
   * learned from draws goes by the typical one, as a brief first block may have any variance.
   */
  public double typicalShift() {
    return model.isNormal() && model.prior(AdditiveModel.DISPERSION).isSampled()
        ? labels.meanLogScale()
        : 0;
  }

  /** Returns the parameters' coordinates, with the typical variance in place of the first. */
  public double[] typicalCoordinates() {
    double[] coordinates = values.coordinates.clone();
    coordinates[AdditiveModel.DISPERSION] += typicalShift();
    return coordinates;
  }

  /** Returns the values that have these typical coordinates, under the present labels. */
  public Values valuesAt(double[] typical) {
    double[] coordinates = typical.clone();
    coordinates[AdditiveModel.DISPERSION] -= typicalShift();
    return values.at(coordinates);
  }

  /** Returns a copy of the labels without the jumps of the level, which must be the first term. */
  public Labels withoutLevelJumps() {
    Labels rest = new Labels(model);
    rest.copy(labels, 0, model.length());
    for (int site : rest.marked(0)) {
      rest.set(0, site, 0);
    }
    return rest;
  }

  /** Returns the number of jumps in the covariates' effects. */
  public int effectJumps() {
    int count = 0;
    for (int track = 0; track < labels.varianceTrack; track++) {
      count += model.layout.isEffect(track) ? labels.count(track) : 0;
    }
    return count;
  }
}
