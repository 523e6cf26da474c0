package org.dglmppm.additive.kalman;

import static org.dglmppm.additive.model.Layout.LEVEL;
import static org.dglmppm.additive.model.Layout.NOISE;
import static org.dglmppm.additive.model.Layout.SLOPE;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.Transition;
import org.dglmppm.numeric.Ldl;

/**
 * Draws paths of the state given the labels, as Durbin and Koopman (2002) do: simulate standard
 * normal shocks, then project them onto those that reproduce the data. {@link #lift} undoes that
 * for a given path, so that a path under other parameters or labels can stay close to it.
 *
 * <p>Every method runs the filter, and spoils what it keeps.
 */
public final class PathSampler {
  private final Kalman kalman;
  private final LevelSampler levelSampler;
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
  private final byte[] jumps;

  /** That of the row last given to {@link #shockSd}, and the mean of its level's shock. */
  private Transition step;

  private double levelMean;
  private double carried;
  private double fresh;

  // Most rows have the noise of the one before.
  private double lastScale;
  private double lastNoiseSd;

  public PathSampler(Kalman kalman, Workspace workspace, SplittableRandom random) {
    this.kalman = kalman;
    this.random = random;
    levelSampler = new LevelSampler(kalman, random);
    frame = kalman.frame;
    d = frame.d;
    first = Math.min(d, frame.model.layout.first());
    jumps = frame.labels.jumps;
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
   * their linear predictors. Returns their log-likelihood, as the filter does. The whole series
   * must follow the frame's own start.
   *
   * @param memory the correlation with the shocks last lifted; 0 for an independent draw
   */
  public double draw(int from, int to, double[] start, double memory, double[] predictors) {
    if (memory == 0 && frame.isLevelAlone()) {
      return levelSampler.draw(from, to, start, shocks, predictors);
    }
    double logLikelihood =
        to - from == frame.model.length()
            ? kalman.filterWhole(true)
            : kalman.filter(from, to, start.clone());
    carried = memory;
    fresh = Math.sqrt(1 - memory * memory);
    project(from, to, start, predictors);
    return logLikelihood;
  }

  /** Finds the posterior mean of the whole path instead of a draw. */
  public void mean(double[] predictors) {
    kalman.logLikelihood();
    carried = 0;
    fresh = 0;
    project(0, frame.model.length(), frame.start(), predictors);
  }

  /**
   * Draws shocks that would project onto this path of the whole series; they are standard normal if
   * it is a posterior draw. NaN marks a shock that has no effect yet. Returns the log-likelihood.
   */
  public double lift(double[] path, int stride) {
    double logLikelihood = kalman.logLikelihood();
    int n = frame.model.length();
    double[] start = frame.start();
    prepare(start);
    for (int i = 0; i < d; i++) {
      state[i] = path[i] - start[i];
      for (int j = 0; j < i; j++) {
        state[i] -= lower[i * d + j] * state[j];
      }
      initial[i] = standardise(state[i], startSd[i]);
    }
    for (int t = 0, at = 0; t < n; t++, at += stride) {
      if (frame.moves[t]) {
        double[] sd = shockSd(t);
        int before = at - stride;
        double climb =
            levelMean + (frame.hasSlope ? step.climb(path[before + SLOPE], path[at + SLOPE]) : 0);
        shocks[t * d] = standardise(path[at] - path[before] - climb, sd[LEVEL]);
        for (int j = NOISE; j < d; j++) {
          double shock = path[at + j] - step.carry[j] * path[before + j];
          shocks[t * d + j] = standardise(shock, j == NOISE ? noiseSd(t) : sd[j]);
        }
      }
      double free = path[at] + path[at + NOISE] + regression(t, path, at);
      errors[t] = (frame.observation(t) - free) / Math.sqrt(frame.variance(t));
      kalman.surprise[t] =
          Math.sqrt(kalman.precision[t]) * random.nextGaussian() - kalman.surprise[t];
    }
    correct(0, n, true);
    return logLikelihood;
  }

  private static double standardise(double shock, double sd) {
    return sd > 0 ? shock / sd : Double.NaN;
  }

  private void prepare(double[] start) {
    step = null;
    lastNoiseSd = 0;
    Ldl.decompose(Arrays.copyOfRange(start, d, d + d * d), d, lower, startSd);
    for (int j = 0; j < d; j++) {
      startSd[j] = Math.sqrt(startSd[j]);
    }
  }

  /** Returns the sd of the shock into row t at each position but the noise's. Sets the mean too. */
  private double[] shockSd(int t) {
    if (frame.into(t) != step) {
      step = frame.into(t);
      lastScale = Double.NaN;
      Arrays.setAll(driftSd, j -> Math.sqrt(step.noise[j]));
    }
    if (jumps[t] == 0) {
      levelMean = step.lean;
      return driftSd;
    }
    levelMean = frame.jumpShocks(t, jumpSd);
    for (int j = 0; j < d; j++) {
      jumpSd[j] = Math.sqrt(jumpSd[j]);
    }
    return jumpSd;
  }

  /** Row t must be the one last given to {@link #shockSd}. */
  private double noiseSd(int t) {
    if (frame.correlation > 0 && frame.labels.scaleAt(t) != lastScale) {
      lastScale = frame.labels.scaleAt(t);
      lastNoiseSd = Math.sqrt(frame.innovation(t));
    }
    return lastNoiseSd;
  }

  private double regression(int t, double[] point, int at) {
    return d > first ? frame.model.regression(t, point, at) : 0;
  }

  private double renew(double old) {
    if (carried == 0 || Double.isNaN(old)) {
      return fresh + carried == 0 ? 0 : random.nextGaussian();
    }
    return carried * old + fresh * random.nextGaussian();
  }

  /** Draws the standardised shock at this index, and returns it at this sd. */
  private double drawShock(int index, double sd) {
    if (sd == 0) {
      return 0;
    }
    shocks[index] = renew(shocks[index]);
    return sd * shocks[index];
  }

  private double shock(int index, double sd) {
    return sd == 0 ? 0 : sd * shocks[index];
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
    for (int j = 0; j < d; j++) {
      initial[j] = renew(initial[j]);
    }
    begin(start);
    filterDiscrepancy(from, to);
    correct(from, to, false);
    begin(start);
    double level = state[LEVEL];
    double noise = state[NOISE];
    double slope = frame.hasSlope ? state[SLOPE] : 0;
    for (int t = from, at = from * d; t < to; t++, at += d) {
      if (frame.moves[t]) {
        double[] sd = shockSd(t);
        if (frame.hasSlope) {
          double shock = shock(at + SLOPE, sd[SLOPE]);
          level += step.climbPerSlope * slope + step.climbPerShock * shock;
          slope = step.carry[SLOPE] * slope + shock;
        }
        level += levelMean + shock(at, sd[LEVEL]);
        noise = step.carry[NOISE] * noise + shock(at + NOISE, noiseSd(t));
        for (int j = first; j < d; j++) {
          state[j] = step.carry[j] * state[j] + shock(at + j, sd[j]);
        }
      }
      shocks[at] = level;
      shocks[at + NOISE] = noise;
      if (frame.hasSlope) {
        shocks[at + SLOPE] = slope;
      }
      for (int j = first; j < d; j++) {
        shocks[at + j] = state[j];
      }
      double rest = regression(t, state, 0) + (frame.held.length == 0 ? 0 : frame.held[t]);
      predictors[t] = level + noise + rest;
    }
  }

  /** Draws the shocks, and filters the gap between the data and what those shocks would give. */
  private void filterDiscrepancy(int from, int to) {
    double[] gain = kalman.gain;
    double level = state[LEVEL];
    double noise = state[NOISE];
    double slope = frame.hasSlope ? state[SLOPE] : 0;
    for (int t = from, at = from * d; t < to; t++, at += d) {
      if (frame.moves[t]) {
        double[] sd = shockSd(t);
        if (frame.hasSlope) {
          double shock = drawShock(at + SLOPE, sd[SLOPE]);
          level += step.climbPerSlope * slope + step.climbPerShock * shock;
          slope = step.carry[SLOPE] * slope + shock;
        }
        level += levelMean + drawShock(at, sd[LEVEL]);
        noise = step.carry[NOISE] * noise + drawShock(at + NOISE, noiseSd(t));
        for (int j = first; j < d; j++) {
          state[j] = step.carry[j] * state[j] + drawShock(at + j, sd[j]);
        }
      }
      double error = 0;
      if (kalman.precision[t] > 0) {
        double variance = frame.variance(t);
        double target =
            frame.observation(t) - (variance > 0 ? Math.sqrt(variance) * renew(errors[t]) : 0);
        error = target - regression(t, state, 0) - noise - level;
      }
      kalman.surprise[t] = error * kalman.precision[t];
      level += gain[at] * error;
      noise += gain[at + NOISE] * error;
      slope += frame.hasSlope ? gain[at + SLOPE] * error : 0;
      for (int j = first; j < d; j++) {
        state[j] += gain[at + j] * error;
      }
    }
  }

  /** Adds to the shocks, and perhaps the errors, their smoothed values given the surprises. */
  private void correct(int from, int to, boolean errorsToo) {
    double[] gain = kalman.gain;
    double[] z = frame.model.z;
    double[] gradient = state;
    Arrays.fill(gradient, 0);
    double level = 0;
    double noise = 0;
    double slope = 0;
    for (int t = to - 1, at = t * d; t >= from; t--, at -= d) {
      double error = kalman.surprise[t] - gain[at + NOISE] * noise;
      error -= frame.hasSlope ? gain[at + SLOPE] * slope : 0;
      for (int j = first; j < d; j++) {
        error -= gain[at + j] * gradient[j];
      }
      error -= gain[at] * level;
      level += error;
      noise += error;
      for (int j = first; j < d; j++) {
        gradient[j] += z[t * (d - first) + j - first] * error;
      }
      if (errorsToo) {
        errors[t] += Math.sqrt(frame.variance(t)) * error;
      }
      if (frame.moves[t]) {
        double[] sd = shockSd(t);
        shocks[at] += sd[LEVEL] * level;
        shocks[at + NOISE] += noiseSd(t) * noise;
        noise *= step.carry[NOISE];
        if (frame.hasSlope) {
          shocks[at + SLOPE] += sd[SLOPE] * (slope + step.climbPerShock * level);
          slope = step.carry[SLOPE] * slope + step.climbPerSlope * level;
        }
        for (int j = first; j < d; j++) {
          shocks[at + j] += sd[j] * gradient[j];
          gradient[j] *= step.carry[j];
        }
      }
    }
    gradient[LEVEL] = level;
    gradient[NOISE] = noise;
    if (frame.hasSlope) {
      gradient[SLOPE] = slope;
    }
    for (int j = 0; j < d; j++) {
      for (int i = j; i < d; i++) {
        initial[j] += startSd[j] * lower[i * d + j] * gradient[i];
      }
    }
  }
}
