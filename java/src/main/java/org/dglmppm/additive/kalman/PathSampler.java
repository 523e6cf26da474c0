package org.dglmppm.additive.kalman;

import static org.dglmppm.additive.model.Layout.LEVEL;
import static org.dglmppm.additive.model.Layout.NOISE;
import static org.dglmppm.additive.model.Layout.SLOPE;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.numeric.Ldl;

/**
 * Draws paths of the state given the labels, as Durbin and Koopman (2002) do: simulate standard
 * normal shocks, then project them onto those that reproduce the data. {@link #lift} undoes that
 * for a given path, so that a path under other parameters or labels can stay close to it.
 *
 * <p>Every method needs the filter to have just run over its rows, and spoils its surprises.
 */
public final class PathSampler {
  private final Kalman kalman;
  private final Frame frame;
  private final int d;
  private final int first;
  private final double[] shocks;
  private final double[] errors;
  private final double[] initial;
  private final double[] state;
  private final double[] driftSd;
  private final double[] jumpSd;
  private final double[] lower;
  private final double[] startSd;
  private final SplittableRandom random;
  private double jumpMean;
  private double carried;
  private double fresh;

  public PathSampler(Kalman kalman, Workspace workspace, SplittableRandom random) {
    this.kalman = kalman;
    this.random = random;
    frame = kalman.frame;
    d = frame.d;
    first = Math.min(d, frame.model.layout.first());
    shocks = workspace.shocks;
    errors = workspace.errors;
    initial = new double[d];
    state = new double[d];
    driftSd = new double[d];
    jumpSd = new double[d];
    lower = new double[d * d];
    startSd = new double[d];
  }

  /** Returns the last path drawn, with the frame's positions for each row of the series. */
  public double[] path() {
    return shocks;
  }

  /**
   * Draws rows {@code from} to {@code to - 1}, which follow the moments {@code start}, and writes
   * their linear predictors.
   *
   * @param memory the correlation with the shocks last lifted; 0 for an independent draw
   */
  public void draw(int from, int to, double[] start, double memory, double[] predictors) {
    carried = memory;
    fresh = Math.sqrt(1 - memory * memory);
    project(from, to, start, predictors);
  }

  /** Finds the posterior mean of the whole path instead of a draw. */
  public void mean(double[] predictors) {
    carried = 0;
    fresh = 0;
    project(0, frame.model.length(), frame.start(), predictors);
  }

  /**
   * Draws shocks that would project onto this path of the whole series; they are standard normal if
   * it is a posterior draw. NaN marks a shock that has no effect yet.
   */
  public void lift(double[] path, int stride) {
    int n = frame.model.length();
    double[] start = frame.start();
    prepare(start);
    for (int i = 0; i < d; i++) {
      state[i] = path[i] - start[i];
      for (int j = 0; j < i; j++) {
        state[i] -= lower[i * d + j] * state[j];
      }
      initial[i] = startSd[i] > 0 ? state[i] / startSd[i] : Double.NaN;
    }
    for (int t = 0; t < n; t++) {
      if (t > 0) {
        double[] sd = shockSd(t);
        transition();
        for (int j = 0; j < d; j++) {
          shocks[t * d + j] = sd[j] > 0 ? (path[t * stride + j] - state[j]) / sd[j] : Double.NaN;
        }
      }
      for (int j = 0; j < d; j++) {
        state[j] = path[t * stride + j];
      }
      errors[t] = (frame.observation(t) - free(t)) / Math.sqrt(frame.variance(t));
      kalman.surprise[t] =
          Math.sqrt(kalman.precision[t]) * random.nextGaussian() - kalman.surprise[t];
    }
    correct(0, n);
  }

  private void prepare(double[] start) {
    Ldl.decompose(Arrays.copyOfRange(start, d, d + d * d), d, lower, startSd);
    for (int j = 0; j < d; j++) {
      startSd[j] = Math.sqrt(startSd[j]);
      driftSd[j] = Math.sqrt(frame.values().drift[j]);
    }
  }

  /** Returns the sd of each position's shock into row t, and notes the level's mean. */
  private double[] shockSd(int t) {
    double[] sd = driftSd;
    jumpMean = 0;
    if (frame.labels.jumps[t] > 0) {
      sd = jumpSd;
      jumpMean = frame.jumpShocks(t, sd);
      for (int j = 0; j < d; j++) {
        sd[j] = Math.sqrt(sd[j]);
      }
    }
    if (frame.correlation > 0) {
      sd[NOISE] = Math.sqrt(frame.innovation(t));
    }
    return sd;
  }

  private void transition() {
    state[NOISE] *= frame.correlation;
    state[LEVEL] += jumpMean;
    if (frame.hasSlope) {
      state[SLOPE] *= frame.damping;
      state[LEVEL] += state[SLOPE];
    }
  }

  /** Returns what the state adds to row t's predictor. */
  private double free(int t) {
    double core = state[LEVEL] + state[NOISE];
    return d > first ? core + frame.model.regression(t, state, 0) : core;
  }

  private double renew(double old) {
    if (carried == 0 || Double.isNaN(old)) {
      return carried + fresh == 0 ? 0 : random.nextGaussian();
    }
    return carried * old + fresh * random.nextGaussian();
  }

  private void begin(double[] start) {
    for (int i = 0; i < d; i++) {
      state[i] = start[i];
      for (int j = 0; j <= i; j++) {
        state[i] += lower[i * d + j] * startSd[j] * initial[j];
      }
    }
  }

  private void project(int from, int to, double[] start, double[] predictors) {
    prepare(start);
    Arrays.setAll(initial, j -> renew(initial[j]));
    begin(start);
    filterDiscrepancy(from, to);
    correct(from, to);
    begin(start);
    for (int t = from; t < to; t++) {
      if (t > 0) {
        double[] sd = shockSd(t);
        transition();
        for (int j = 0; j < d; j++) {
          state[j] += sd[j] > 0 ? sd[j] * shocks[t * d + j] : 0;
        }
      }
      for (int j = 0; j < d; j++) {
        shocks[t * d + j] = state[j];
      }
      predictors[t] = frame.held.length == 0 ? free(t) : free(t) + frame.held[t];
    }
  }

  /** Draws the shocks, and filters the gap between the data and what those shocks would give. */
  private void filterDiscrepancy(int from, int to) {
    for (int t = from; t < to; t++) {
      if (t > 0) {
        double[] sd = shockSd(t);
        transition();
        for (int j = 0; j < d; j++) {
          if (sd[j] > 0) {
            shocks[t * d + j] = renew(shocks[t * d + j]);
            state[j] += sd[j] * shocks[t * d + j];
          }
        }
      }
      kalman.surprise[t] = 0;
      if (kalman.precision[t] > 0) {
        double noise = Math.sqrt(frame.variance(t)) * renew(errors[t]);
        double error = frame.observation(t) - free(t) - noise;
        kalman.surprise[t] = error * kalman.precision[t];
        for (int j = 0; j < d; j++) {
          state[j] += kalman.gain[t * d + j] * error;
        }
      }
    }
  }

  /** Adds to the shocks their smoothed values given the filter's surprises. */
  private void correct(int from, int to) {
    double[] gradient = state;
    double[] z = frame.model.z;
    Arrays.fill(gradient, 0);
    for (int t = to - 1; t >= from; t--) {
      double error = kalman.surprise[t];
      for (int j = 0; j < d; j++) {
        error -= kalman.gain[t * d + j] * gradient[j];
      }
      gradient[LEVEL] += error;
      gradient[NOISE] += error;
      for (int j = first; j < d; j++) {
        gradient[j] += z[t * (d - first) + j - first] * error;
      }
      errors[t] += Math.sqrt(frame.variance(t)) * error;
      if (t > 0) {
        double[] sd = shockSd(t);
        for (int j = 0; j < d; j++) {
          shocks[t * d + j] += sd[j] * gradient[j];
        }
        gradient[NOISE] *= frame.correlation;
        if (frame.hasSlope) {
          gradient[SLOPE] = frame.damping * (gradient[SLOPE] + gradient[LEVEL]);
        }
      }
    }
    for (int j = 0; j < d; j++) {
      for (int i = j; i < d; i++) {
        initial[j] += startSd[j] * lower[i * d + j] * gradient[i];
      }
    }
  }
}
