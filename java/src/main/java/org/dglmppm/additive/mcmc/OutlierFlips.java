package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Rough;
import org.dglmppm.numeric.Variates;

/**
 * Turns rows into outliers and back, given the path. A row is offered as one with a chance that
 * follows its rough odds, so an ordinary row costs only a few operations.
 */
final class OutlierFlips {
  private OutlierFlips() {}

  static void run(ChainState state, OutlierRatios ratios, SplittableRandom random) {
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
      ratios.set(t, was != (Variates.logUniform(random) < (was ? -logBirth : logBirth)));
    }
  }
}
