package org.dglmppm.additive.model;

import org.dglmppm.data.Series;

/** A damped slope, which each unit of time adds to the level. */
public record Slope(double share) implements Component {
  /** Nearer to no damping than this, the geometric sums lose their digits. */
  private static final double LEAST_FADE = 1e-4;

  @Override
  public int from() {
    return Layout.SLOPE;
  }

  @Override
  public int to() {
    return Layout.SLOPE + 1;
  }

  /** Over a whole number of units this is exactly that many single steps. */
  @Override
  public void evolve(Values values, double elapsed, Transition out) {
    double damping = values.damping;
    double variance = values.drift[Layout.SLOPE];
    out.carry[Layout.SLOPE] = Math.pow(damping, elapsed);
    if (elapsed == 1) {
      out.noise[Layout.SLOPE] += variance;
      out.climbPerSlope = damping;
      return;
    }
    // What shocks of variance 1 leave in the slope, in the level, and in both.
    double fade = 1 - damping;
    double sum = geometricSum(damping, elapsed);
    double inSlope = geometricSum(damping * damping, elapsed);
    double inBoth = elapsed * (elapsed + 1) / 2;
    double inLevel = inBoth * (2 * elapsed + 1) / 3;
    if (fade > LEAST_FADE) {
      inBoth = (sum - damping * inSlope) / fade;
      inLevel = (elapsed - 2 * damping * sum + damping * damping * inSlope) / (fade * fade);
    }
    out.climbPerSlope = damping * sum;
    out.climbPerShock = inBoth / inSlope;
    out.noise[Layout.SLOPE] += variance * inSlope;
    out.noise[Layout.LEVEL] += variance * Math.max(0, inLevel - inBoth * out.climbPerShock);
  }

  private static double geometricSum(double ratio, double terms) {
    return ratio == 1 ? terms : -Math.expm1(terms * Math.log(ratio)) / (1 - ratio);
  }

  @Override
  public double loading(Layout layout, Series series, int row, int position) {
    return 0;
  }

  @Override
  public boolean isRandomWalk() {
    return false;
  }

  @Override
  public int jumpScale() {
    return AdditiveModel.SLOPE_JUMP;
  }
}
