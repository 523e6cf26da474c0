package org.dglmppm.additive.model;

import java.util.SplittableRandom;
import org.dglmppm.family.Family;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;

/**
 * An outlier of a family other than the Normal: on the link scale it lies a logistic error from the
 * predictor, and a count is then rounded. The error's scale is one of three, from a few times the
 * noise up to just under 1, beyond which a log link would give it no mean.
 */
public final class OutlierLaw {
  private static final double[] WEIGHTS = {0.45, 0.35, 0.2};
  private static final double WIDEST = 0.9;

  private final Family family;
  private final boolean counts;
  private final boolean bounded;
  private final double[] scales;

  OutlierLaw(Family family, double noise) {
    this.family = family;
    counts = family.isCount();
    bounded = family.hasTrials();
    double narrowest = Math.min(3 * noise, WIDEST);
    scales = new double[] {narrowest, Math.sqrt(narrowest * WIDEST), WIDEST};
  }

  /** Returns the link-scale value below which an outlier is less than the count y. */
  private double edge(double y, double trials) {
    return bounded ? Fast.log(y / (trials + 1 - y)) : Fast.log(Math.max(0, y - 0.5));
  }

  public double logDensity(double y, double trials, double eta) {
    if (y == 0 && !counts) {
      return Fast.log(Double.MIN_NORMAL);
    }
    double low = (counts ? edge(y, trials) : family.saturated(y, trials)) - eta;
    double high = counts ? edge(y + 1, trials) - eta : low;
    double total = Double.MIN_NORMAL;
    for (int i = 0; i < scales.length; i++) {
      double width =
          counts ? oneLessExp((low - high) / scales[i]) : family.linkSlope(y) / scales[i];
      total +=
          WEIGHTS[i]
              * Special.logistic(high / scales[i])
              * Special.logistic(-low / scales[i])
              * width;
    }
    return Fast.log(total);
  }

  /** Returns the log probability that a measurement lies in an interval. */
  public double logProbability(double lower, double upper, double eta) {
    double low = Math.log(Math.max(0, lower)) - eta;
    double high = Math.log(upper) - eta;
    double total = Double.MIN_NORMAL;
    for (int i = 0; i < scales.length; i++) {
      double inside = Special.logistic(high / scales[i]) * Special.logistic(-low / scales[i]);
      total += WEIGHTS[i] * inside * oneLessExp((low - high) / scales[i]);
    }
    return Fast.log(total);
  }

  /** Returns 1 - e^x for x <= 0. The library's function is a slow native call. */
  private static double oneLessExp(double x) {
    return x > -1e-3 ? -x * (1 + x * (0.5 + x * (1.0 / 6 + x / 24))) : 1 - Fast.exp(x);
  }

  /** Draws an outlier's error on the link scale. */
  public double drawError(SplittableRandom random) {
    double pick = random.nextDouble();
    double scale = scales[pick < WEIGHTS[0] ? 0 : pick < WEIGHTS[0] + WEIGHTS[1] ? 1 : 2];
    double quantile = random.nextDouble();
    return scale * Fast.log(quantile / (1 - quantile));
  }

  /** Returns the outlier that has this value on the link scale. */
  public double response(double trials, double value) {
    if (bounded) {
      return Math.min(trials, Math.floor((trials + 1) * Special.logistic(value)));
    }
    return counts ? Math.floor(Family.boundedExp(value) + 0.5) : family.inverseLink(value);
  }
}
