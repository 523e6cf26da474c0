package org.dglmppm.additive.kalman;

/**
 * Where each row's stand-in must be right: at a centre, and so far below and above it. With no such
 * reaches, or short ones, it matches the slope and the curvature at the centre instead. Immutable.
 */
public record Anchors(double[] centres, float[] below, float[] above) {
  /** Over less than this, a log density is as good as a parabola. */
  private static final double LEAST_SPAN = 0.1;

  public Anchors(double... centres) {
    this(centres, new float[0], new float[0]);
  }

  boolean isWide(int t) {
    return below.length > 0 && below[t] + above[t] > LEAST_SPAN;
  }
}
