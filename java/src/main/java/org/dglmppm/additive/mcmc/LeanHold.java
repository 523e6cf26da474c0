package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.LEAN;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.prior.Prior;

/**
 * Keeps the mean of the level's drift as it is while its sd moves. The lean is that mean in units
 * of the sd, so on a steady rise neither could move far alone.
 *
 * @param values the moved ones, with the lean that gives the old mean
 * @param logOdds what that adds to the log acceptance ratio
 */
record LeanHold(Values values, double logOdds) {
  static LeanHold of(AdditiveModel model, Values old, Values moved) {
    if (old.lean == 0 || moved.lean == 0 || !(model.prior(LEAN) instanceof Prior.Slab slab)) {
      return new LeanHold(moved, 0);
    }
    double stretch = old.lean / moved.lean;
    double share = Math.abs(old.get(LEAN)) * stretch / slab.high();
    if (!(share < 1 && slab.low() < 0)) {
      return new LeanHold(moved, Double.NEGATIVE_INFINITY);
    }
    double side = Math.copySign(slab.off() + (1 - slab.off()) * share, old.lean);
    // The lean's prior is flat, which leaves only the Jacobian.
    return new LeanHold(moved.with(LEAN, Special.logit((1 + side) / 2)), Fast.log(stretch));
  }
}
