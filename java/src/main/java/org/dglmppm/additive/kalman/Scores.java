package org.dglmppm.additive.kalman;

import org.dglmppm.additive.model.Component;
import org.dglmppm.numeric.Fast;

/**
 * For each row of a block, the slope and curvature of the whole series' log-likelihood in a shock
 * to each position of the state and to the observation. From them the effect of one more jump or
 * outlier follows in closed form, at any row.
 */
public final class Scores {
  /** The column of the observation; those before it are the state's. */
  public final int observation;

  private final int d;
  private final int rows;
  private final double[] slope;
  private final double[] curvature;
  private final double[] scratch;
  private double[] joint = {};
  private Component wide;
  private int first;

  /** Makes room for blocks of up to {@code rows} rows. */
  public Scores(int d, int rows) {
    this.d = d;
    observation = d;
    this.rows = rows;
    slope = new double[rows * (d + 1)];
    curvature = new double[slope.length];
    scratch = new double[d * (d + 1)];
  }

  /** Starts a block, keeping the joint curvature of one term of several columns, or of none. */
  public void begin(int from, int to, Component term) {
    first = from;
    wide = term;
    int needed = term == null ? 0 : (to - from) * term.width() * term.width();
    if (joint.length < needed) {
      joint = new double[needed];
    }
  }

  void put(int t, int column, double gradient, double information) {
    slope[column * rows + t - first] = gradient;
    curvature[column * rows + t - first] = information > 0 ? information : 0;
  }

  /** Takes the scores of a level alone and of its observation, which rounding cannot spoil. */
  void putLevel(int t, double gradient, double information, double error, double precision) {
    slope[t - first] = gradient;
    curvature[t - first] = information;
    slope[d * rows + t - first] = error;
    curvature[d * rows + t - first] = precision;
  }

  void putJoint(int t, double[] message) {
    int k = wide == null ? 0 : wide.width();
    for (int i = 0; i < k; i++) {
      int row = d + (wide.from() + i) * d + wide.from();
      System.arraycopy(message, row, joint, ((t - first) * k + i) * k, k);
    }
  }

  public double slope(int t, int column) {
    return slope[column * rows + t - first];
  }

  public double curvature(int t, int column) {
    return curvature[column * rows + t - first];
  }

  /** Returns the log-likelihood gained if each column of the kept term gains this variance. */
  public double logJointGain(int t, double variance) {
    int k = wide.width();
    int at = (t - first) * k * k;
    double gain = 0;
    // The Cholesky factor of I + variance * curvature, with the slopes solved as one more row.
    for (int i = 0; i <= k; i++) {
      for (int j = 0; j <= Math.min(i, k - 1); j++) {
        double rest =
            i == k
                ? slope(t, wide.from() + j)
                : variance * joint[at + i * k + j] + (i == j ? 1 : 0);
        for (int m = 0; m < j; m++) {
          rest -= scratch[i * k + m] * scratch[j * k + m];
        }
        double entry = i == j ? Math.sqrt(Math.max(1, rest)) : rest / scratch[j * k + j];
        scratch[i * k + j] = entry;
        gain += i == k ? 0.5 * variance * entry * entry : i == j ? -Fast.log(entry) : 0;
      }
    }
    return gain;
  }
}
