package org.dglmppm.additive.posterior;

import static org.dglmppm.additive.model.AdditiveModel.JUMP;
import static org.dglmppm.additive.model.AdditiveModel.OUTLIER_RATE;
import static org.dglmppm.additive.model.AdditiveModel.RATE;
import static org.dglmppm.additive.model.AdditiveModel.SLOPE_JUMP;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.ToIntFunction;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.prior.Prior;

/**
 * What a series has shown of its breaks and outliers. Their uniform priors are wide so that any can
 * be found, and say little of what is to come. So a future has them only as far as the series has
 * plainly had them. A number, or a prior of another law, is taken at its word.
 */
final class Precedent {
  /** The posterior odds at which an event counts as half of a plain one. */
  private static final double PLAIN_ODDS = 10;

  /** In sds of the noise: the least jump that stands out of it. */
  private static final double ORDINARY_JUMP = 2;

  /** On a log or logit scale, however noisy the rows: a change of about a third. */
  private static final double LARGEST_ORDINARY_JUMP = 0.3;

  /** An ordinary change of slope takes this many steps to add up to an ordinary jump. */
  private static final double SLOPE_STEPS = 25;

  /** The plain events with which every series is credited, so that none is ever ruled out. */
  private static final double CREDIT = 0.1;

  private final AdditiveModel model;
  private final double plainBreaks;
  private final double plainOutliers;
  private final double ordinaryJump;

  /** Takes an equally weighted sample of the posterior. */
  Precedent(AdditiveModel model, Future[] sample) {
    this.model = model;
    plainBreaks = plainCount(sample, future -> future.pastBreaks);
    plainOutliers = plainCount(sample, future -> future.pastOutliers);
    double jump = ORDINARY_JUMP * model.scales.noise();
    ordinaryJump = model.isNormal() ? jump : Math.min(jump, LARGEST_ORDINARY_JUMP);
  }

  /** Returns a count's posterior mean, with the odds of reaching each number discounted. */
  private static double plainCount(Future[] sample, ToIntFunction<Future> count) {
    int[] counts = Arrays.stream(sample).mapToInt(count).sorted().toArray();
    double total = 0;
    for (int below = 0; below < counts.length; below++) {
      double reaching = counts.length - below;
      int gained = counts[below] - (below == 0 ? 0 : counts[below - 1]);
      total += gained * reaching / (reaching + PLAIN_ODDS * below);
    }
    return total;
  }

  /** Settles whether a future has breaks and outliers, and how far it jumps. */
  void govern(Future future, SplittableRandom random) {
    future.hasBreaks = recurs(RATE, plainBreaks + CREDIT, future.pastBreaks, random);
    future.hasOutliers = recurs(OUTLIER_RATE, plainOutliers + CREDIT, future.pastOutliers, random);
    // The size of one jump, such as a launch, may be its own. Only the others confirm it.
    if (!recurs(JUMP, Math.max(0, plainBreaks - 1), future.pastBreaks - 1, random)) {
      Values values = future.values();
      double slopeJump = SLOPE_STEPS * values.get(SLOPE_JUMP);
      future.jumpFactor = ordinaryJump / Math.max(ordinaryJump, values.jump());
      future.slopeJumpFactor = ordinaryJump / Math.max(ordinaryJump, slopeJump);
    }
    // Doubtful breaks are often a draw's only account of slow movement, which must not be lost.
    if (!future.hasBreaks && model.hasLevelJumps()) {
      double jump = Math.min(ordinaryJump, future.values().jump());
      double share = (future.pastBreaks + 0.5) / (future.pastBreaks + 1);
      future.driftForBreaks = share * future.values().get(RATE) * jump * jump;
    }
  }

  /**
   * Draws whether a parameter holds on, which after k plain events has a chance of k / (k + 1). It
   * has less in a draw that owes its value to doubtful ones, such as breaks among zeros.
   */
  private boolean recurs(int parameter, double plain, int drawn, SplittableRandom random) {
    return !(model.prior(parameter) instanceof Prior.Slab)
        || random.nextDouble() * (Math.max(plain, drawn) + 1) < plain;
  }
}
