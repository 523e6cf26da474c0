package org.dglmppm.additive.mcmc.moves.noise;

import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Rough;
import org.dglmppm.numeric.Variates;

/**
 * Turns rows into outliers and back, given the path. A row is offered as one with a chance that
 * follows its rough odds, so an ordinary row costs only a few operations.
 */
public final class OutlierFlips implements Move {
  private final ChainState state;
  private final OutlierRatios ratios;
  private final SplittableRandom random;

  public OutlierFlips(MoveContext context) {
    state = context.state();
    ratios = new OutlierRatios(context);
    random = context.random();
  }

  @Override
  public void apply(Metropolis rule) {
    if (!state.values.leavesOutliersInDoubt()) {
      return;
    }
    ratios.read();
    LabelPrior prior = state.prior();
    byte[] outliers = state.labels.tracks[state.labels.outlierTrack];
    double logOdds = Fast.log(prior.outlierRate(false) / (1 - prior.outlierRate(false)));
    // The row whose odds exhaust this is offered.
    double clock = -Variates.logUniform(random);
    for (int t = 0; t < outliers.length; t++) {
      double odds = Rough.exp(logOdds + ratios.logs[t]);
      boolean was = outliers[t] != 0;
      if (!was) {
        clock -= odds;
        if (clock >= 0) {
          continue;
        }
        clock = -Variates.logUniform(random);
      }
      double offer = odds < 1e-6 ? odds : 1 - Fast.exp(-odds);
      double logBirth = ratios.logExact(t) + prior.logOutlierOdds(outliers, t) - Fast.log(offer);
      ratios.set(t, was != rule.accepts(was ? -logBirth : logBirth));
    }
  }
}
