package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.BURST;
import static org.dglmppm.additive.model.AdditiveModel.OUTLIER_RATE;
import static org.dglmppm.additive.model.AdditiveModel.RATE;
import static org.dglmppm.additive.model.AdditiveModel.REGULARITY;
import static org.dglmppm.additive.model.AdditiveModel.VARIANCE_SHARE;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;

/** Updates the parameters that govern only the labels, which takes no filtering. */
final class RateMoves {

  private static final int[] OF_BREAKS = {RATE, REGULARITY, RATE};
  private static final int[] OF_MARKS = {OUTLIER_RATE, VARIANCE_SHARE, BURST};

  private final ChainState state;
  private final AdditiveModel model;
  private final SplittableRandom random;

  private int[] breaks;
  private Renewal renewal;
  private double logPartition;

  RateMoves(ChainState state, SplittableRandom random) {
    this.state = state;
    this.random = random;
    model = state.model;
  }

  /** Updates the rate and the regularity of the breaks at these rows. */
  void runForBreaks(int[] sites, Archive archive) {
    breaks = model.steps.ofAll(sites);
    renewal = state.prior().renewal;
    logPartition = renewal.logPartition(breaks, model.steps.count());
    for (int parameter : OF_BREAKS) {
      if (model.prior(parameter).isSampled()) {
        Archive.Step step = archive.propose(parameter, state.values.coordinates[parameter], random);
        decide(state.values.with(parameter, step.coordinate()), step.logOdds());
      }
    }
    if (model.prior(RATE).isSampled()) {
      reflectRate();
    }
  }

  /**
   * Jumps to the other side of the likeliest rate, so that the next breaks do not follow the last.
   */
  private void reflectRate() {
    Prior prior = model.prior(RATE);
    double old = state.values.coordinates[RATE];
    double reflected =
        2 * prior.coordinate(renewal.likeliestRate(breaks, model.steps.count())) - old;
    decide(state.values.with(RATE, reflected), prior.logDensity(reflected) - prior.logDensity(old));
  }

  private void decide(Values moved, double logOdds) {
    Renewal proposed = new Renewal(model, moved);
    double log = proposed.logPartition(breaks, model.steps.count());
    if (Variates.logUniform(random) < logOdds + log - logPartition) {
      state.values = moved;
      renewal = proposed;
      logPartition = log;
    }
  }

  /** Updates the rates of outliers and the share of breaks that change the variance. */
  void runForMarks(Archive archive) {
    int[][] outliers = LabelPrior.countOutliers(model, state.labels);
    double current = state.prior().logMarks(state.labels, outliers);
    for (int parameter : OF_MARKS) {
      if (model.prior(parameter).isSampled()) {
        Archive.Step step = archive.propose(parameter, state.values.coordinates[parameter], random);
        Values moved = state.values.with(parameter, step.coordinate());
        double proposed =
            new LabelPrior(model, moved, state.prior().renewal).logMarks(state.labels, outliers);
        if (Variates.logUniform(random) < step.logOdds() + proposed - current) {
          state.values = moved;
          current = proposed;
        }
      }
    }
  }
}
