package org.dglmppm.additive.mcmc.moves.noise;

import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.GaussianApproximation;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;

/**
 * Moves the dispersion of a family other than the Normal, and a Tweedie power, given the path and
 * by the true likelihood.
 */
public record DispersionMove(MoveContext context) implements Move {
  private static final int[] PARAMETERS = {AdditiveModel.DISPERSION, AdditiveModel.POWER};

  @Override
  public void apply(Metropolis rule) {
    GaussianApproximation approximation = context.views().approximation;
    double[] predictors = context.state().predictors;
    for (int parameter : PARAMETERS) {
      context.step(parameter, 0, moved -> approximation.logGainAt(moved, predictors), rule);
    }
  }
}
