package org.dglmppm.additive.kalman;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.Layout;

/**
 * Draws the path of a level alone, by filtering forwards and sampling backwards. Without drift that
 * takes one random number a block.
 */
final class LevelSampler {
  private final LevelKalman filter;
  private final Frame frame;
  private final SplittableRandom random;
  private final double[] shocks = new double[2];

  LevelSampler(Kalman kalman, SplittableRandom random) {
    this.random = random;
    filter = new LevelKalman(kalman);
    frame = kalman.frame;
  }

  /** Does as {@link PathSampler#draw} does with no memory, writing the states to {@code path}. */
  double draw(int from, int to, double[] start, double[] path, double[] predictors) {
    double logLikelihood = filter.filter(from, to, start.clone(), LevelKalman.Keeps.MOMENTS);
    boolean wanders = frame.unit.noise[Layout.LEVEL] > 0 || !frame.model.clock.hasEvenSteps();
    double level =
        filter.means[to - 1] + Math.sqrt(filter.variances[to - 1]) * random.nextGaussian();
    for (int end = to; end > from; ) {
      int first = wanders ? end - 1 : Math.max(from, frame.labels.previousBreak(end));
      for (int t = first; t < end; t++) {
        path[2 * t] = level;
        path[2 * t + 1] = 0;
        predictors[t] = frame.held.length == 0 ? level : level + frame.held[t];
      }
      if (first > from && frame.moves[first]) {
        level = before(first, level);
      }
      end = first;
    }
    return logLikelihood;
  }

  /** Draws the level of the row before t, given that of t. */
  private double before(int t, double level) {
    boolean breaks = frame.labels.jumps[t] > 0;
    double shift = breaks ? frame.jumpShocks(t, shocks) : frame.into(t).lean;
    double added = breaks ? shocks[Layout.LEVEL] : frame.into(t).noise[Layout.LEVEL];
    if (added == 0) {
      return level;
    }
    double inverse = 1 / (filter.variances[t - 1] + added);
    double pull = filter.variances[t - 1] * inverse;
    double fresh = Math.sqrt(pull * added) * random.nextGaussian();
    return pull * level + (added * inverse * filter.means[t - 1] - pull * shift + fresh);
  }
}
