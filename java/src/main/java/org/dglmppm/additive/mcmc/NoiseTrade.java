package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.DISPERSION;
import static org.dglmppm.additive.model.AdditiveModel.OUTLIER_RATE;

import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;

/**
 * Moves the rate of outliers and the Normal variance together, given the path and with the outliers
 * summed out. Heavy tails can be more of one and less of the other, so alone each would creep.
 */
final class NoiseTrade {
  private final ChainState state;
  private final RawResiduals residuals;
  private final SplittableRandom random;

  NoiseTrade(ChainState state, SplittableRandom random) {
    this.state = state;
    this.random = random;
    residuals = new RawResiduals(state, random);
  }

  static boolean applies(AdditiveModel model) {
    return model.isNormal()
        && model.prior(OUTLIER_RATE).isSampled()
        && model.prior(DISPERSION).isSampled();
  }

  /** Returns how the variance's coordinate goes with the rate in these draws, or 0. */
  static double slope(AdditiveModel model, List<Grouping.Visit> visits) {
    SimpleRegression line = new SimpleRegression();
    for (Grouping.Visit visit : visits) {
      double[] point = visit.coordinates();
      line.addData(model.prior(OUTLIER_RATE).value(point[OUTLIER_RATE]), point[DISPERSION]);
    }
    return Double.isFinite(line.getSlope()) ? line.getSlope() : 0;
  }

  void run(Archive archive, double slope) {
    Values old = state.values;
    if (old.ownCorrelation > 0) {
      return;
    }
    Archive.Step step = archive.propose(OUTLIER_RATE, old.coordinates[OUTLIER_RATE], random);
    Values moved = old.with(OUTLIER_RATE, step.coordinate());
    double before = old.coordinates[DISPERSION];
    double after = before + slope * (moved.get(OUTLIER_RATE) - old.get(OUTLIER_RATE));
    moved = moved.with(DISPERSION, after);
    Prior prior = state.model.prior(DISPERSION);
    double logRatio = step.logOdds() + prior.logDensity(after) - prior.logDensity(before);
    residuals.readSquares();
    logRatio -= residuals.logLikelihoodOfAll(old);
    if (Variates.logUniform(random) < logRatio + residuals.logLikelihoodOfAll(moved)) {
      state.values = moved;
      residuals.acceptAll(moved);
    }
  }
}
