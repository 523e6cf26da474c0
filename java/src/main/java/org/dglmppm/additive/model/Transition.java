package org.dglmppm.additive.model;

import static org.dglmppm.additive.model.Layout.NOISE;
import static org.dglmppm.additive.model.Layout.SLOPE;

import java.util.Arrays;

/**
 * How the state moves over some elapsed time, without a break. Each position is multiplied by its
 * carry and gets a shock of its own, and the slope then moves the level. The components fill it in,
 * and it never changes afterwards.
 */
public final class Transition {
  public final double elapsed;
  public final double[] carry;

  /** The shocks' variances. The autocorrelated noise's is {@link Values#innovation} instead. */
  public final double[] noise;

  /** The mean of the level's shock. */
  public double lean;

  /** What the level gains for each unit of the slope before. */
  public double climbPerSlope;

  /** What it gains for each unit of the slope's shock. */
  public double climbPerShock = 1;

  Transition(Layout layout, Values values, double elapsed) {
    this.elapsed = elapsed;
    carry = new double[Math.max(layout.dimension(), SLOPE + 1)];
    noise = new double[carry.length];
    Arrays.fill(carry, 1);
    carry[NOISE] = Math.pow(values.correlation, elapsed);
    for (Component component : layout.terms()) {
      component.evolve(values, elapsed, this);
    }
  }

  /** Returns what the level gains while the slope goes from one value to another. */
  public double climb(double before, double after) {
    return climbPerSlope * before + climbPerShock * (after - carry[SLOPE] * before);
  }
}
