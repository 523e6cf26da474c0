package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.RATE;
import static org.dglmppm.additive.model.AdditiveModel.REGULARITY;

import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Monitor;

/**
 * Starts a chain at the spacing of regular breaks that suits the data best. Chains rarely find it
 * by themselves: while any break is missing, regularity is worse than none, and without it the
 * faint breaks stay missing.
 */
final class RegularStart {
  /** From blocks of about 9 steps to about 45. Longer ones are found one by one. */
  private static final double[] RATES = {0.145, 0.1, 0.07, 0.048, 0.033, 0.023};

  private RegularStart() {}

  /**
   * Takes a state settled with irregular breaks, and replaces its level's jumps if those at this
   * regularity do better. A chain would be slow to leave regular breaks that do not.
   *
   * @return whether it did
   */
  static boolean place(
      ChainState state, double regularity, SplittableRandom random, Monitor monitor) {
    AdditiveModel model = state.model;
    Scout scout = new Scout(List.of(state), null, RunLengths.HASTY, monitor);
    double seen = (state.labels.count(0) + 1.0) / model.steps.count();
    Values irregular = state.values.towards(RATE, seen);
    double highest = scout.sum(irregular.coordinates, false).logEvidence;
    Values regular = irregular.towards(REGULARITY, regularity);
    Values best = null;
    for (double rate : RATES) {
      Values values = regular.towards(RATE, rate);
      double evidence = scout.sum(values.coordinates, false).logEvidence;
      if (evidence > highest) {
        highest = evidence;
        best = values;
      }
    }
    return best != null && adopt(state, best, random, monitor);
  }

  /** Declines jumps that come too close to those of another term. */
  private static boolean adopt(
      ChainState state, Values values, SplittableRandom random, Monitor monitor) {
    AdditiveModel model = state.model;
    Labels labels = state.withoutLevelJumps();
    Scout scout = new Scout(List.of(state), null, RunLengths.QUICK, monitor);
    for (int code : scout.sum(values.coordinates, true).draw(random)) {
      labels.set(0, code >> 3, code & 7);
    }
    boolean allowed = new LabelPrior(model, values).logJumps(labels) > Double.NEGATIVE_INFINITY;
    if (allowed) {
      state.values = values;
      state.labels.copy(labels, 0, model.length());
    }
    return allowed;
  }
}
