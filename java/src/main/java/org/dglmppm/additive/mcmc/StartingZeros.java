package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;

/**
 * A first reading of counts with more zeros than their other values imply. Many such zeros can be
 * structural, or the work of a season, a covariate or a low level, and chains cannot pass from one
 * reading to the other. So each chain tries both starts, and goes on from the likelier.
 */
final class StartingZeros {
  /** The counts' own zeros are judged as a negative binomial law of this size would have them. */
  private static final double SIZE = 2;

  private StartingZeros() {}

  /** Returns the rows that have a response and lie outside long runs of zeros. */
  private static IntStream rows(AdditiveModel model) {
    return IntStream.range(0, model.length())
        .filter(t -> model.response.isObserved(t) && !model.zeroRuns.bars(model.steps.of(t)));
  }

  /** Returns a rough share of structural zeros; 0 if there are none to spare. */
  static double share(AdditiveModel model) {
    if (!model.hasZeros()) {
      return 0;
    }
    double zeros =
        rows(model).mapToDouble(t -> model.response.isZero(t) ? 1 : 0).average().orElse(0);
    double mean =
        rows(model).mapToDouble(t -> model.series.y()[t]).average().orElse(0) / (1 - zeros);
    double own = Math.pow(1 + (mean - 1) / SIZE, -SIZE);
    return zeros > own ? (zeros - own) / (1 - own) : 0;
  }

  /** Makes a guess one in which the zeros are structural, with anchors from the other counts. */
  static void assume(ChainState state, double share) {
    AdditiveModel model = state.model;
    state.values =
        state.values.with(AdditiveModel.ZEROS, model.prior(AdditiveModel.ZEROS).coordinate(share));
    int[] positive = rows(model).filter(t -> !model.response.isZero(t)).toArray();
    double[] anchors = state.anchors.clone();
    rows(model)
        .forEach(
            t -> {
              int place = Math.abs(Arrays.binarySearch(positive, t) + 1);
              double[] near =
                  Arrays.stream(
                          positive, Math.max(0, place - 3), Math.min(positive.length, place + 2))
                      .mapToDouble(s -> model.response.saturated(s) - model.series.offsetAt(s))
                      .sorted()
                      .toArray();
              anchors[t] = near[near.length / 2] + model.series.offsetAt(t);
            });
    state.anchors = anchors;
  }

  /** Returns roughly the log posterior of a start's labels and values. */
  static double score(Views views) {
    ChainState state = views.state;
    return views.whole.logLikelihood(state.values)
        + views.approximation.judge(state.predictors).logError()
        + state.prior().logJumps(state.labels)
        + state.prior().logMarks(state.labels, LabelPrior.countOutliers(state.model, state.labels));
  }
}
