package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.List;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Phases;

/**
 * What a chain records only so that its mixing can be checked: the autocorrelation, a Tweedie
 * power, the share of structural zeros, the outlier rate and each season's amplitude.
 */
final class Checks {
  private final AdditiveModel model;
  private final int[] parameters;

  Checks(AdditiveModel model) {
    this.model = model;
    parameters =
        Arrays.stream(model.sampled)
            .filter(
                i ->
                    i == AdditiveModel.CORRELATION
                        || i == AdditiveModel.OUTLIER_RATE
                        || i == AdditiveModel.POWER
                        || i == AdditiveModel.ZEROS
                        || AdditiveModel.kindOf(i) == AdditiveModel.AMPLITUDE)
            .toArray();
  }

  List<String> names() {
    return Arrays.stream(parameters).mapToObj(AdditiveModel::name).toList();
  }

  double[] of(ChainState state) {
    double[] values = new double[parameters.length];
    Arrays.setAll(values, i -> value(state, parameters[i]));
    return values;
  }

  private double value(ChainState state, int parameter) {
    for (int season = 0; season < model.phases.size(); season++) {
      int term = model.phases.get(season).term;
      if (parameter == AdditiveModel.parameter(term, AdditiveModel.AMPLITUDE)) {
        return squaredSwing(state, season);
      }
    }
    if (parameter == AdditiveModel.ZEROS) {
      return state.values.zeroShare(Math.exp(state.labels.meanLogScale()));
    }
    return parameter == AdditiveModel.CORRELATION
        ? state.values.correlation
        : state.values.get(parameter);
  }

  /**
   * A long season's harmonics and indices share it out at will, so its amplitude is their sum's.
   */
  private double squaredSwing(ChainState state, int season) {
    Phases phases = model.phases.get(season);
    Component term = model.layout.terms().get(phases.term);
    int d = model.layout.dimension();
    int first = model.layout.first();
    double total = 0;
    for (int t = 0; t < model.length() && phases.cellOf[t] < phases.count; t++) {
      double effect = state.indices.at(season, t);
      for (int j = term.from(); j < term.to(); j++) {
        effect += model.z[t * (d - first) + j - first] * state.path[t * d + j];
      }
      total += effect * effect;
    }
    return total;
  }
}
