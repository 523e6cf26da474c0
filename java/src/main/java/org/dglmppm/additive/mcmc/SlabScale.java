package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.prior.Prior;

/**
 * Splits a parameter's coordinate into whether it is off and, if not, its strength: the logit of
 * its quantile among the values that are on. The data cannot tell one "off" coordinate from
 * another, so a bell-shaped law fits the strength far better than it fits the coordinate.
 *
 * @param off the prior chance of being off; if 0, the strength is the coordinate
 * @param start the quantile at which "off" begins
 */
record SlabScale(double off, double start) {
  /** Keeps the logit of a quantile finite. */
  private static final double MARGIN = 1e-16;

  static SlabScale of(Prior prior) {
    return prior instanceof Prior.Slab slab
        ? new SlabScale(slab.off(), slab.low() < 0 ? (1 - slab.off()) / 2 : 0)
        : new SlabScale(0, 0);
  }

  /** Returns NaN for a coordinate that is off. */
  double strength(double coordinate) {
    if (off == 0) {
      return coordinate;
    }
    double quantile = Special.logistic(coordinate);
    if (quantile >= start && quantile < start + off) {
      return Double.NaN;
    }
    return logit((quantile < start ? quantile : quantile - off) / (1 - off));
  }

  double coordinate(double strength) {
    if (off == 0) {
      return strength;
    }
    double quantile = (1 - off) * Special.logistic(strength);
    return logit(quantile < start ? quantile : quantile + off);
  }

  /** Returns the coordinate that has this share of the "off" ones below it. */
  double offCoordinate(double share) {
    return logit(start + off * share);
  }

  /** Draws from the prior a coordinate that is on if this one is off, and off if it is on. */
  Archive.Step proposeOther(double current, SplittableRandom random) {
    double share = random.nextDouble(Double.MIN_NORMAL, 1);
    double logOddsOn = Fast.log((1 - off) / off);
    return Double.isNaN(strength(current))
        ? new Archive.Step(coordinate(logit(share)), logOddsOn)
        : new Archive.Step(offCoordinate(share), -logOddsOn);
  }

  /** Returns the rate at which the strength, or that share, grows with the coordinate. */
  double slope(double coordinate, double strength) {
    if (off == 0) {
      return 1;
    }
    double spread = logisticDensity(coordinate);
    return Double.isNaN(strength) ? spread / off : spread / ((1 - off) * logisticDensity(strength));
  }

  private static double logisticDensity(double x) {
    double odds = Fast.exp(-Math.abs(x));
    return odds / ((1 + odds) * (1 + odds));
  }

  private static double logit(double quantile) {
    return Special.logit(Math.max(MARGIN, Math.min(1 - MARGIN, quantile)));
  }
}
