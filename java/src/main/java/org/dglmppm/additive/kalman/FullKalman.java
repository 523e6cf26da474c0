package org.dglmppm.additive.kalman;

import static org.dglmppm.additive.model.Layout.LEVEL;
import static org.dglmppm.additive.model.Layout.NOISE;
import static org.dglmppm.additive.model.Layout.SLOPE;

import java.util.Arrays;
import org.dglmppm.additive.model.Transition;
import org.dglmppm.numeric.Fast;

/** The filter with covariates. Inside its loops only the lower triangle of a matrix is kept. */
final class FullKalman extends Kalman {
  /** Null unless the covariates repeat. */
  private final PatternKalman repeating;

  private final int first;
  private final double[] row;
  private final double[] pulled;
  private final double[] kept;

  /** The covariance with the last row observed, whose update is owed; {@code kept} is its gain. */
  private final double[] owed;

  FullKalman(Frame frame, Workspace workspace) {
    super(frame, workspace);
    first = frame.model.layout.first();
    row = new double[d];
    row[LEVEL] = 1;
    row[NOISE] = 1;
    pulled = new double[d];
    kept = new double[d];
    owed = new double[d];
    repeating = frame.model.patterns == null ? null : new PatternKalman(this);
  }

  @Override
  double filterWhole(boolean keeps) {
    return repeating == null ? super.filterWhole(keeps) : repeating.filter(keeps);
  }

  private void readRow(int t) {
    System.arraycopy(frame.model.z, t * (d - first), row, first, d - first);
  }

  /** Sets {@code pulled} to the symmetric matrix times a vector, and returns the quadratic form. */
  private double multiply(double[] moments, double[] vector) {
    for (int i = 0; i < d; i++) {
      int at = d + i * d;
      double own = vector[i];
      double sum = moments[at + i] * own;
      for (int j = 0; j < i; j++) {
        double entry = moments[at + j];
        sum += entry * vector[j];
        pulled[j] += entry * own;
      }
      pulled[i] = sum;
    }
    return dot(pulled, vector);
  }

  /**
   * Makes the update that is owed and multiplies by the row, in one pass. Rows of the matrix go two
   * at a time, as short loops cost more than their sums.
   */
  private double updateAndMultiply(double[] moments) {
    if (d % 2 == 1) {
      moments[d] -= kept[0] * owed[0];
      pulled[0] = moments[d] * row[0];
    }
    for (int i = d % 2; i < d; i += 2) {
      int upper = d + i * d;
      int lower = upper + d;
      double upperGain = kept[i];
      double lowerGain = kept[i + 1];
      double upperOwn = row[i];
      double lowerOwn = row[i + 1];
      moments[upper + i] -= upperGain * owed[i];
      moments[lower + i] -= lowerGain * owed[i];
      moments[lower + i + 1] -= lowerGain * owed[i + 1];
      double upperSum = moments[upper + i] * upperOwn + moments[lower + i] * lowerOwn;
      double lowerSum = moments[lower + i] * upperOwn + moments[lower + i + 1] * lowerOwn;
      for (int j = 0; j < i; j++) {
        double above = moments[upper + j] - upperGain * owed[j];
        double below = moments[lower + j] - lowerGain * owed[j];
        upperSum += above * row[j];
        lowerSum += below * row[j];
        moments[upper + j] = above;
        moments[lower + j] = below;
        pulled[j] += above * upperOwn + below * lowerOwn;
      }
      pulled[i] = upperSum;
      pulled[i + 1] = lowerSum;
    }
    return dot(pulled, row);
  }

  private double dot(double[] one, double[] other) {
    double sum = 0;
    for (int i = 0; i < d; i++) {
      sum += one[i] * other[i];
    }
    return sum;
  }

  private void mirror(double[] moments) {
    for (int i = 1; i < d; i++) {
      for (int j = 0; j < i; j++) {
        moments[d + j * d + i] = moments[d + i * d + j];
      }
    }
  }

  private int entry(int i, int j) {
    return i >= j ? d + i * d + j : d + j * d + i;
  }

  private void scale(double[] moments, int position, double factor) {
    moments[position] *= factor;
    for (int j = 0; j < d; j++) {
      moments[entry(position, j)] *= j == position ? factor * factor : factor;
    }
  }

  /** Adds a multiple of one position to another. */
  private void add(double[] moments, int source, int target, double factor) {
    moments[target] += factor * moments[source];
    moments[entry(target, target)] +=
        factor * (2 * moments[entry(source, target)] + factor * moments[entry(source, source)]);
    for (int j = 0; j < d; j++) {
      if (j != target) {
        moments[entry(target, j)] += factor * moments[entry(source, j)];
      }
    }
  }

  private void climb(double[] moments, double factor) {
    if (frame.hasSlope && factor != 0) {
      add(moments, SLOPE, LEVEL, factor);
      owed[LEVEL] += factor * owed[SLOPE];
      kept[LEVEL] += factor * kept[SLOPE];
    }
  }

  private void evolve(int t, double[] moments) {
    Transition step = frame.into(t);
    boolean breaks = frame.labels.jumps[t] > 0;
    double[] added = breaks ? shocks : step.noise;
    moments[LEVEL] += breaks ? frame.jumpShocks(t, shocks) : step.lean;
    climb(moments, step.climb(1, 0));
    for (int j = frame.correlation > 0 ? NOISE : SLOPE; j < d; j++) {
      if (step.carry[j] != 1) {
        scale(moments, j, step.carry[j]);
        scaleOwed(j, step.carry[j]);
      }
      moments[d + j * (d + 1)] += j == NOISE ? frame.innovation(t) : added[j];
    }
    moments[d] += added[LEVEL];
    climb(moments, step.climbPerShock);
  }

  /** Carries a message back over all of a transition but what follows its shocks. */
  private void retreat(Transition step, double[] message) {
    for (int j = NOISE; j < d; j++) {
      if (step.carry[j] != 1) {
        scale(message, j, step.carry[j]);
      }
    }
    if (frame.hasSlope && step.climb(1, 0) != 0) {
      add(message, LEVEL, SLOPE, step.climb(1, 0));
    }
  }

  private void scaleOwed(int position, double factor) {
    owed[position] *= factor;
    kept[position] *= factor;
  }

  @Override
  public double filter(int from, int to, double[] moments) {
    double perUnit = perUnit();
    double deviance = 0;
    double product = 1;
    int rows = 0;
    Arrays.fill(kept, 0);
    Arrays.fill(owed, 0);
    for (int t = from; t < to; t++) {
      if (frame.moves[t]) {
        evolve(t, moments);
      }
      double observation = frame.observation(t);
      if (Double.isNaN(observation)) {
        deviance -= 2 * frame.logUnobserved(t);
        precision[t] = 0;
        surprise[t] = 0;
        Arrays.fill(gain, t * d, (t + 1) * d, 0);
        continue;
      }
      readRow(t);
      double error = observation - dot(row, moments);
      double total = atLeast(updateAndMultiply(moments), frame.innovation(t)) + frame.variance(t);
      double w = 1 / total;
      precision[t] = w;
      surprise[t] = error * w;
      for (int i = 0; i < d; i++) {
        double k = pulled[i] * w;
        gain[t * d + i] = k;
        moments[i] += k * error;
        kept[i] = k;
        owed[i] = pulled[i];
      }
      deviance += error * error * w;
      product *= total * perUnit;
      rows++;
      if (isExtreme(product)) {
        deviance += Fast.log(product);
        product = 1;
      }
    }
    updateAndMultiply(moments);
    mirror(moments);
    return finish(deviance, product, rows);
  }

  @Override
  public void smooth(int from, int to, double[] message, Scores scores) {
    for (int t = to - 1; t >= from; t--) {
      readRow(t);
      System.arraycopy(gain, t * d, kept, 0, d);
      double error = surprise[t] - dot(kept, message);
      double information = precision[t] + multiply(message, kept);
      for (int i = 0; i < d; i++) {
        double own = row[i];
        double across = information * own - pulled[i];
        message[i] += own * error;
        int at = d + i * d;
        for (int j = 0; j <= i; j++) {
          message[at + j] += across * row[j] - own * pulled[j];
        }
      }
      if (frame.moves[t] && frame.hasSlope) {
        add(message, LEVEL, SLOPE, frame.into(t).climbPerShock);
      }
      if (scores != null) {
        for (int j = 0; j < d; j++) {
          scores.put(t, j, message[j], message[d + j * (d + 1)]);
        }
        scores.put(t, d, error, information);
        scores.putJoint(t, message);
      }
      if (frame.moves[t]) {
        retreat(frame.into(t), message);
      }
    }
    mirror(message);
  }
}
