package org.dglmppm.additive.posterior;

import static org.dglmppm.additive.model.Layout.LEVEL;
import static org.dglmppm.additive.model.Layout.SLOPE;

import java.util.Arrays;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Transition;
import org.dglmppm.additive.store.Highs;

/**
 * Holds back futures whose predictor is a logarithm. There, shocks that add up would multiply the
 * mean without limit, and the rarest paths would own it. So a level can at most triple the highest
 * one seen, or the one to which a plain trend leads if that is higher.
 */
final class Ceiling {
  // The logs of the factors up to which a rise is left as it is, and which it cannot pass.
  private static final double FREE_LEVEL = Math.log(1.5);
  private static final double MOST_LEVEL = Math.log(3);
  private static final double FREE_OUTLIER = Math.log(5);
  private static final double MOST_OUTLIER = Math.log(20);

  /** A trend is plain as far as no more than this share of the draws fall short of it. */
  private static final double DOUBT = 0.1;

  /** Enough draws for that quantile, which is taken at every step. */
  private static final int SAMPLE = 400;

  static final Ceiling NONE = new Ceiling();

  /** What the predictor gains when the response grows by a factor of e; 0 for no ceiling. */
  private final double unit;

  private final double present;
  private final Future[] trends;
  private final double[] slopes;
  private final double[] rises;
  private double height;

  private Ceiling() {
    unit = 0;
    present = 0;
    trends = new Future[0];
    slopes = new double[0];
    rises = new double[0];
  }

  /**
   * Takes an equally weighted sample of the posterior.
   *
   * @param logUnit that unit for a Normal response, if it is a logarithm, and else 0
   */
  Ceiling(AdditiveModel model, Future[] sample, Highs highs, double logUnit) {
    unit = model.isNormal() ? logUnit : model.base().family().isBounded() ? 0 : 1;
    trends = new Future[Math.min(SAMPLE, sample.length)];
    Arrays.setAll(trends, i -> sample[(int) ((long) i * sample.length / trends.length)]);
    slopes = new double[trends.length];
    Arrays.setAll(slopes, i -> model.layout.hasSlope() ? trends[i].state[SLOPE] : 0);
    rises = new double[trends.length];
    double[] levels = Arrays.stream(sample).mapToDouble(one -> one.state[LEVEL]).toArray();
    // The last rows may have begun a new level, but only a response can vouch for its height.
    present =
        Math.max(quantile(levels, 0.5), Math.min(quantile(levels, 1 - DOUBT), highs.response()));
    height = Math.max(highs.level(), present);
  }

  /** Follows the trend into row t. */
  void stepInto(int t) {
    if (unit > 0) {
      for (int i = 0; i < rises.length; i++) {
        Transition step = trends[i].values().into(t);
        rises[i] += step.climbPerSlope * slopes[i] + step.lean;
        slopes[i] *= step.carry[SLOPE];
      }
      height = Math.max(height, present + quantile(rises.clone(), DOUBT));
    }
  }

  private static double quantile(double[] values, double probability) {
    Arrays.sort(values);
    return values[(int) (probability * values.length)];
  }

  /** Returns what is taken off a path's level. */
  double levelExcess(double level) {
    return excess(level - height, FREE_LEVEL, MOST_LEVEL);
  }

  /** Returns what is taken off an outlier's error on the scale of the predictor. */
  double outlierExcess(double error) {
    return excess(error, FREE_OUTLIER, MOST_OUTLIER);
  }

  /** What is left rises smoothly and strictly, so quantiles keep their order. */
  private double excess(double rise, double free, double most) {
    if (unit == 0 || rise <= unit * free) {
      return 0;
    }
    double beyond = rise - unit * free;
    double room = unit * (most - free);
    return beyond - room * Math.tanh(beyond / room);
  }
}
