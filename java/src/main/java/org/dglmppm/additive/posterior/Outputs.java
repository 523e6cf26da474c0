package org.dglmppm.additive.posterior;

import java.util.Arrays;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.SeasonalIndices;
import org.dglmppm.posterior.Readout;

/** A readout's outputs as weights on the additive state, and after them the row's signal. */
final class Outputs {
  final int count;
  final double[] weights;
  private final AdditiveModel model;
  private final Readout readout;
  private final double[] byColumn;

  Outputs(AdditiveModel model, Readout readout) {
    this.model = model;
    this.readout = readout;
    count = readout.count() + 1;
    weights = new double[model.layout.dimension()];
    byColumn = new double[model.layout.coefficients()];
  }

  /** Fills {@link #weights} for one output at row t. The signal's leave out the offset. */
  void select(int t, int output) {
    Layout layout = model.layout;
    if (output < count - 1) {
      readout.weights(t, output, byColumn);
      layout.stateWeights(byColumn, weights);
    } else {
      Arrays.fill(weights, 0);
      weights[Layout.LEVEL] = 1;
      int width = layout.regressors();
      System.arraycopy(model.z, t * width, weights, layout.first(), width);
    }
  }

  /** Returns what seasonal indices add to an output at row t. */
  double indices(SeasonalIndices indices, int t, int output) {
    double sum = 0;
    for (int season = 0; season < indices.cells.length; season++) {
      int position = model.layout.terms().get(model.phases.get(season).term).from();
      if (output == count - 1 || readout.isEffectOf(output, model.layout.columns()[position])) {
        sum += indices.at(season, t);
      }
    }
    return sum;
  }

  /** Whether an output takes in what structural zeros do to the mean: the signal and the level. */
  boolean isOfMean(int output) {
    return output == count - 1
        || (model.hasZeros() && readout.isEffectOf(output, model.layout.columns()[Layout.LEVEL]));
  }

  /** Returns the selected output at a state. */
  double of(double[] state, int at) {
    double sum = 0;
    for (int j = 0; j < weights.length; j++) {
      sum += weights[j] * state[at + j];
    }
    return sum;
  }
}
