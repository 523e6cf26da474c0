package org.dglmppm.additive.kalman;

import org.dglmppm.additive.model.Layout;
import org.dglmppm.numeric.Fast;

/**
 * The filter of a level alone, which takes each run of plain rows in one tight loop. The level's
 * variance is carried as a ratio, so that no row waits for a division.
 */
final class LevelKalman {
  /** What a pass leaves in the workspace. */
  enum Keeps {
    NOTHING,
    /** What the backward pass needs. */
    GAINS,
    /** The filtered mean and variance of each row that a shock follows, and of the last. */
    MOMENTS
  }

  private static final double LARGEST_DENOMINATOR = 1e100;

  // Kept moments take the place of the surprises and their precisions.
  final double[] means;
  final double[] variances;

  private final Kalman owner;
  private final Frame frame;
  private final int d;
  private double level;
  private double variance;
  private double deviance;
  private double product;

  // Most runs have the variance of the one before.
  private double lastShared = Double.NaN;
  private double logShared;

  LevelKalman(Kalman owner) {
    this.owner = owner;
    frame = owner.frame;
    d = frame.d;
    means = owner.surprise;
    variances = owner.precision;
  }

  /** Does as {@link Kalman#filter} does, but keeps only what is asked for. */
  double filter(int from, int to, double[] moments, Keeps keeps) {
    double drift = frame.unit.noise[Layout.LEVEL];
    level = moments[0];
    variance = moments[d];
    deviance = 0;
    product = 1;
    int rows = to - from;
    for (int t = from; t < to; ) {
      int end = frame.plainUntil(t, to);
      if (end == t) {
        rows -= step(end++, keeps) ? 0 : 1;
      } else {
        run(t, end, drift, keeps);
      }
      if (keeps == Keeps.MOMENTS) {
        means[end - 1] = level;
        variances[end - 1] = variance;
      }
      if (Kalman.isExtreme(product)) {
        deviance += Fast.log(product);
        product = 1;
      }
      t = end;
    }
    moments[0] = level;
    moments[d] = variance;
    return owner.finish(deviance, product, rows);
  }

  /** Filters any row, and returns whether it observed anything. */
  private boolean step(int t, Keeps keeps) {
    if (frame.labels.jumps[t] > 0) {
      level += frame.jumpShocks(t, owner.shocks);
      variance += owner.shocks[Layout.LEVEL];
    } else if (frame.moves[t]) {
      level += frame.into(t).lean;
      variance += frame.into(t).noise[Layout.LEVEL];
    }
    double observation = frame.observation(t);
    if (Double.isNaN(observation)) {
      deviance -= 2 * frame.logUnobserved(t);
      if (keeps == Keeps.GAINS) {
        store(t, 0, 0, 0);
      }
      return false;
    }
    double error = observation - level;
    double noise = frame.variance(t);
    double total = variance + noise;
    double precision = 1 / total;
    double gain = variance * precision;
    if (keeps == Keeps.GAINS) {
      store(t, precision, error, gain);
    }
    level += gain * error;
    variance = gain * noise;
    deviance += error * precision * error;
    product *= total * owner.perUnit();
    return true;
  }

  private void store(int t, double precision, double error, double gain) {
    owner.precision[t] = precision;
    owner.surprise[t] = error * precision;
    owner.gain[2 * t] = gain;
    owner.gain[2 * t + 1] = 0;
  }

  private void run(int from, int to, double drift, Keeps keeps) {
    double shared = frame.sharedVariance(from);
    double[] logSums = frame.rowWeights.logSums();
    if (shared != lastShared) {
      lastShared = shared;
      logShared = Fast.log(shared * owner.perUnit());
    }
    deviance += (to - from) * logShared - (logSums[to] - logSums[from]);
    if (keeps == Keeps.GAINS) {
      runKeepingGains(from, to, drift, shared);
    } else if (drift == 0) {
      pool(from, to, shared);
    } else {
      runDrifting(from, to, drift, shared, keeps == Keeps.MOMENTS);
    }
  }

  /** A level that stands still sees a run as one observation, its weighted mean. */
  private void pool(int from, int to, double shared) {
    double[] weights = frame.rowWeights.precisions();
    double origin = frame.plainObservation(from);
    double weight = 0;
    double sum = 0;
    double squares = 0;
    for (int t = from; t < to; t++) {
      double gap = frame.plainObservation(t) - origin;
      weight += weights[t];
      sum += weights[t] * gap;
      squares += weights[t] * gap * gap;
    }
    double mean = sum / weight;
    double error = origin - level + mean;
    double noise = shared / weight;
    double precision = 1 / (variance + noise);
    deviance += (squares - sum * mean) / shared + error * precision * error;
    product *= 1 + variance / noise;
    level += variance * precision * error;
    variance *= precision * noise;
  }

  private void runDrifting(int from, int to, double drift, double shared, boolean keeps) {
    double[] weights = frame.rowWeights.precisions();
    double lean = frame.unit.lean;
    double added = drift / shared;
    double above = variance / shared;
    double below = 1;
    double mean = level;
    double squares = 0;
    for (int t = from; t < to; t++) {
      double weight = weights[t];
      double observation = frame.plainObservation(t);
      double next = below * (1 + weight * added) + weight * above;
      double inverse = 1 / next;
      double kept = below * inverse;
      double error = observation - lean - mean;
      above += added * below;
      below = next;
      mean = kept * mean + (kept * lean + weight * above * inverse * observation);
      squares += weight * kept * error * error;
      if (keeps) {
        means[t] = mean;
        variances[t] = above * inverse * shared;
      }
      if (below > LARGEST_DENOMINATOR) {
        deviance += Fast.log(below);
        above *= inverse;
        below = 1;
      }
    }
    endRun(mean, above / below * shared, squares / shared, below);
  }

  private void runKeepingGains(int from, int to, double drift, double shared) {
    double[] weights = frame.rowWeights.precisions();
    double lean = frame.unit.lean;
    double perShared = 1 / shared;
    double added = drift * perShared;
    double above = variance * perShared;
    double below = 1;
    double mean = level;
    double squares = 0;
    for (int t = from; t < to; t++) {
      double weight = weights[t];
      double observation = frame.plainObservation(t);
      double next = below * (1 + weight * added) + weight * above;
      double inverse = 1 / next;
      double kept = below * inverse;
      double error = observation - lean - mean;
      above += added * below;
      below = next;
      double gain = weight * above * inverse;
      double precision = weight * perShared * kept;
      mean = kept * mean + (kept * lean + gain * observation);
      squares += error * precision * error;
      store(t, precision, error, gain);
      if (below > LARGEST_DENOMINATOR) {
        deviance += Fast.log(below);
        above *= inverse;
        below = 1;
      }
    }
    endRun(mean, above / below * shared, squares, below);
  }

  private void endRun(double mean, double lastVariance, double squares, double growth) {
    level = mean;
    variance = lastVariance;
    deviance += squares;
    product *= growth;
  }

  /** Does as {@link Kalman#smooth} does. */
  void smooth(int from, int to, double[] message, Scores scores) {
    double slope = message[0];
    double curvature = message[d];
    for (int t = to - 1; t >= from; t--) {
      double gain = owner.gain[2 * t];
      double kept = 1 - gain;
      double error = owner.surprise[t] - gain * slope;
      double information = owner.precision[t] + gain * gain * curvature;
      slope = owner.surprise[t] + kept * slope;
      curvature = owner.precision[t] + kept * kept * curvature;
      if (scores != null) {
        scores.putLevel(t, slope, curvature, error, information);
      }
    }
    message[0] = slope;
    message[d] = curvature;
  }
}
