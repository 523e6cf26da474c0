package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.RATE;

import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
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

  /** Takes a settled state with regular breaks in its values, and replaces its level's jumps. */
  static void place(ChainState state, SplittableRandom random, Monitor monitor) {
    AdditiveModel model = state.model;
    Scout scout = new Scout(List.of(state), null, RunLengths.HASTY, monitor);
    Values guessed = state.values;
    double highest = Double.NEGATIVE_INFINITY;
    for (double rate : RATES) {
      Values values = guessed.with(RATE, model.prior(RATE).coordinate(rate));
      double evidence = scout.sum(values.coordinates, false).logEvidence;
      if (evidence > highest) {
        highest = evidence;
        state.values = values;
      }
    }
    if (Double.isFinite(highest)) {
      Scout closer = new Scout(List.of(state), null, RunLengths.QUICK, monitor);
      int[] jumps = closer.sum(state.values.coordinates, true).draw(random);
      for (int site : state.labels.marked(0)) {
        state.labels.set(0, site, 0);
      }
      for (int code : jumps) {
        state.labels.set(0, code >> 3, code & 7);
      }
    }
  }
}
