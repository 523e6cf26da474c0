package org.dglmppm.additive.mcmc.moves.parameters;

import java.util.function.ToDoubleFunction;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;

/**
 * Updates the rates of outliers and the share of breaks that change the variance, given the labels.
 */
public record LabelRates(MoveContext context) implements Move {
  private static final int[] PARAMETERS = {
    AdditiveModel.OUTLIER_RATE, AdditiveModel.VARIANCE_SHARE, AdditiveModel.BURST
  };

  @Override
  public void apply(Metropolis rule) {
    ChainState state = context.state();
    LabelPrior prior = state.prior();
    int[][] outliers = LabelPrior.countOutliers(state.model, state.labels);
    ToDoubleFunction<Values> logMarks =
        values ->
            new LabelPrior(state.model, values, prior.renewal).logMarks(state.labels, outliers);
    double current = prior.logMarks(state.labels, outliers);
    for (int parameter : PARAMETERS) {
      current = context.step(parameter, current, logMarks, rule);
    }
  }
}
