package org.dglmppm.discount.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.numeric.Variates;

/** The Metropolis-Hastings rules by which a {@link Path} takes or refuses a proposal. */
final class Acceptance {
  /** The last screen comes once discounts have shrunk the past by e to this power. */
  static final double FORGOTTEN = 3;

  /** Fewer steps would cost more in bookkeeping than an early stop saves. */
  private static final int FIRST_STRETCH = 8;

  /** An early screen ignores this much evidence either way, and acts on at most this much more. */
  private static final double SCREEN = 6;

  private Acceptance() {}

  /**
   * Accepts or rejects new parameters, scored with the given breaks.
   *
   * @param logRatio the log ratio's terms other than the likelihood and {@link
   *     DiscountModel#logPrior}
   */
  static boolean tryParameters(
      Path path,
      double[] proposed,
      boolean[] proposedBreaks,
      double logRatio,
      SplittableRandom random) {
    double rest = logRatio + path.model.logPrior(proposed) - path.model.logPrior(path.coordinates);
    boolean accepted =
        rest > Double.NEGATIVE_INFINITY
            && Variates.logUniform(random)
                < rest
                    + path.scorer.evaluate(proposed, proposedBreaks)
                    - path.scorer.logLikelihood();
    if (accepted) {
      path.adopt(proposed);
    }
    return accepted;
  }

  /**
   * Accepts or rejects an edit of the sites {@code first} to {@code last} by delayed acceptance.
   * The log ratio is split into stages, each an odd function of the evidence up to a step that the
   * edit and its reverse share, so balance holds exactly while hopeless edits stop early.
   *
   * @param logRatio the prior and proposal terms of the Metropolis-Hastings ratio
   */
  static boolean tryEdit(Path path, int first, int last, double logRatio, SplittableRandom random) {
    Scorer scorer = path.scorer;
    int n = path.n;
    scorer.beginTrial(first);
    double slack = -Variates.logUniform(random);
    double gain = 0;
    double charged = 0;
    double forgotten = 0;
    int t = first;
    int screenAt = last + FIRST_STRETCH;
    while (t < n) {
      int end = (int) Math.min(n, Math.max(t, last) + FIRST_STRETCH + Math.max(0, t - last) / 8L);
      gain += scorer.extendTrial(t, end);
      if (forgotten < FORGOTTEN) {
        forgotten += scorer.forgetting(Math.max(t, last + 1), end);
        if (end < n && (forgotten >= FORGOTTEN || end >= screenAt)) {
          double stage = stage(gain + logRatio, forgotten >= FORGOTTEN ? 0 : SCREEN);
          slack += Math.min(0, stage - charged);
          if (!(slack >= 0)) {
            return false;
          }
          charged = stage;
          screenAt = last + 4 * (end - last);
        }
      }
      t = end;
      if (scorer.hasRejoined(t - 1)) {
        break;
      }
    }
    boolean accepted = slack + Math.min(0, gain + logRatio - charged) >= 0;
    if (accepted) {
      scorer.commit(first, t, gain);
    }
    return accepted;
  }

  private static double stage(double evidence, double ignored) {
    double beyond = Math.abs(evidence) - ignored;
    return beyond <= 0 ? 0 : Math.copySign(Math.min(beyond, SCREEN), evidence);
  }
}
