package org.dglmppm.additive.mcmc.moves.noise;

import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.GaussianApproximation;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;

/**
 * Moves the dispersion of a family other than the Normal given the path, by the true likelihood.
 */
public record DispersionMove(MoveContext context) implements Move {
  @Override
  public void apply(Metropolis rule) {
    GaussianApproximation approximation = context.views().approximation;
    context.step(
        AdditiveModel.DISPERSION, 0, moved -> approximation.logGainAt(moved.dispersion), rule);
  }
}
