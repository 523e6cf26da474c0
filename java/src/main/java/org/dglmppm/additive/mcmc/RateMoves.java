package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.OUTLIER_RATE;
import static org.dglmppm.additive.model.AdditiveModel.REGULARITY;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;

/** Updates the parameters that govern only the labels, which takes no filtering. */
final class RateMoves {
  /** The two main rates follow their counts closely, and get a second try. */
  private static final int ROUNDS = 2;

  private RateMoves() {}

  static void run(ChainState state, int[] sites, Archive archive, SplittableRandom random) {
    LabelPrior current = new LabelPrior(state.model, state.values);
    int[][] outliers = current.countOutliers(state.labels);
    double[] logPriors = {current.logBreaks(sites), current.logMarks(state.labels, outliers)};
    for (int i = 0; i < ROUNDS * AdditiveModel.DISPERSION; i++) {
      int parameter = i % AdditiveModel.DISPERSION;
      Prior prior = state.model.prior(parameter);
      if (!prior.isSampled()
          || (i >= AdditiveModel.DISPERSION
              && parameter != AdditiveModel.RATE
              && parameter != OUTLIER_RATE)) {
        continue;
      }
      double old = state.values.coordinates[parameter];
      Archive.Step step = archive.propose(parameter, old, random);
      Values moved = state.values.with(parameter, step.coordinate());
      int part = parameter <= REGULARITY ? 0 : 1;
      LabelPrior proposed = new LabelPrior(state.model, moved);
      double logPrior =
          parameter < OUTLIER_RATE
              ? proposed.logBreaks(sites)
              : proposed.logMarks(state.labels, outliers);
      double logRatio = prior.logDensity(step.coordinate()) - prior.logDensity(old);
      if (Variates.logUniform(random) < logRatio + step.logOdds() + logPrior - logPriors[part]) {
        state.values = moved;
        logPriors[part] = logPrior;
      }
    }
  }
}
