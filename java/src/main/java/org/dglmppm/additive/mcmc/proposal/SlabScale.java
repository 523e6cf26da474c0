package org.dglmppm.additive.mcmc.proposal;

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
public record SlabScale(double off, double start) {
  /** Keeps the logit of a quantile finite. */
  private static final double MARGIN = 1e-16;

  public static SlabScale of(Prior prior) {
    return prior instanceof Prior.Slab slab
        ? new SlabScale(slab.off(), slab.low() < 0 ? (1 - slab.off()) / 2 : 0)
        : new SlabScale(0, 0);
  }

  /** Returns NaN for a coordinate that is off. */
  public double strength(double coordinate) {
    if (off == 0) {
      return coordinate;
    }
    double quantile = Special.logistic(coordinate);
    if (quantile >= start && quantile < start + off) {
      return Double.NaN;
    }
    return logit((quantile < start ? quantile : quantile - off) / (1 - off));
  }

  public double coordinate(double strength) {
    if (off == 0) {
      return strength;
    }
    double quantile = (1 - off) * Special.logistic(strength);
    return logit(quantile < start ? quantile : quantile + off);
  }

  /** Returns the coordinate that has this share of the "off" ones below it. */
  public double offCoordinate(double share) {
    return logit(start + off * share);
  }

  /** Returns the rate at which the strength, or that share, grows with the coordinate. */
  public double slope(double coordinate, double strength) {
    if (off == 0) {
      return 1;
    }
    double spread = Special.logisticDensity(coordinate);
    return Double.isNaN(strength)
        ? spread / off
        : spread / ((1 - off) * Special.logisticDensity(strength));
  }

  private static double logit(double quantile) {
    return Special.logit(Math.max(MARGIN, Math.min(1 - MARGIN, quantile)));
  }
}
