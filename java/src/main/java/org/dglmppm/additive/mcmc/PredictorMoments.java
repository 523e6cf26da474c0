package org.dglmppm.additive.mcmc;

import org.dglmppm.additive.kalman.Anchors;

/**
 * The first four moments of each row's predictor over some draws. A row beside a break is on either
 * level by turns, and a stand-in fitted at its mean alone would be wrong at both.
 */
final class PredictorMoments {
  private static final int POWERS = 4;

  private final double[] origins;

  /** By row, the sums of the powers of the predictor's distance from its origin. */
  private final float[] sums;

  private int count;

  /** Origins near the draws keep the sums precise. */
  PredictorMoments(Anchors near) {
    origins = near.centres();
    sums = new float[POWERS * origins.length];
  }

  int count() {
    return count;
  }

  void add(double[] predictors) {
    for (int t = 0; t < origins.length; t++) {
      float gap = (float) (predictors[t] - origins[t]);
      float square = gap * gap;
      sums[POWERS * t] += gap;
      sums[POWERS * t + 1] += square;
      sums[POWERS * t + 2] += square * gap;
      sums[POWERS * t + 3] += square * square;
    }
    count++;
  }

  void add(PredictorMoments other) {
    double[] powers = new double[POWERS];
    for (int t = 0; t < origins.length; t++) {
      other.meanPowers(t, origins[t], powers);
      for (int k = 0; k < POWERS; k++) {
        sums[POWERS * t + k] += (float) (other.count * powers[k]);
      }
    }
    count += other.count;
  }

  /** Writes the mean powers of row t's distance from any point. */
  private void meanPowers(int t, double point, double[] out) {
    double shift = origins[t] - point;
    double first = (double) sums[POWERS * t] / count;
    double second = (double) sums[POWERS * t + 1] / count;
    double third = (double) sums[POWERS * t + 2] / count;
    double fourth = (double) sums[POWERS * t + 3] / count;
    out[0] = first + shift;
    out[1] = second + shift * (2 * first + shift);
    out[2] = third + shift * (3 * second + shift * (3 * first + shift));
    out[3] = fourth + shift * (4 * third + shift * (6 * second + shift * (4 * first + shift)));
  }

  /** Returns for each row the mean, and the two other points that can carry all four moments. */
  Anchors anchors() {
    int n = origins.length;
    Anchors anchors = new Anchors(new double[n], new float[n], new float[n]);
    double[] central = new double[POWERS];
    for (int t = 0; t < n; t++) {
      anchors.centres()[t] = origins[t] + (double) sums[POWERS * t] / count;
      meanPowers(t, anchors.centres()[t], central);
      double skew = central[2] / central[1];
      double product = central[3] / central[1] - skew * skew;
      // Only rounding can fail this, where the draws hardly differ.
      if (central[1] > 0 && product > 0) {
        double half = Math.sqrt(product + skew * skew / 4);
        anchors.below()[t] = (float) (half - skew / 2);
        anchors.above()[t] = (float) (half + skew / 2);
      }
    }
    return anchors;
  }
}
