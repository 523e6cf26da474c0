package org.dglmppm.additive.kalman;

import static org.dglmppm.additive.model.Layout.LEVEL;
import static org.dglmppm.additive.model.Layout.NOISE;
import static org.dglmppm.additive.model.Layout.SLOPE;

import java.util.Arrays;
import org.dglmppm.numeric.Fast;

/** The filter with covariates. Inside its loops only the lower triangle of a matrix is kept. */
final class FullKalman extends Kalman {
  /** Null unless the covariates repeat. */
  private final PatternKalman repeating;

  private final int first;
  private final double[] row;
  private final double[] pulled;
  private final double[] kept;

  FullKalman(Frame frame, Workspace workspace) {
    super(frame, workspace);
    first = frame.model.layout.first();
    row = new double[d];
    row[LEVEL] = 1;
    row[NOISE] = 1;
    pulled = new double[d];
    kept = new double[d];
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

  private void add(double[] moments, int source, int target) {
    moments[target] += moments[source];
    moments[entry(target, target)] +=
        2 * moments[entry(source, target)] + moments[entry(source, source)];
    for (int j = 0; j < d; j++) {
      if (j != target) {
        moments[entry(target, j)] += moments[entry(source, j)];
      }
    }
  }

  private void evolve(int t, double[] moments) {
    boolean breaks = frame.labels.jumps[t] > 0;
    double[] added = breaks ? shocks : frame.values().drift;
    moments[LEVEL] += breaks ? frame.jumpShocks(t, shocks) : frame.lean;
    if (frame.hasSlope && frame.damping < 1) {
      scale(moments, SLOPE, frame.damping);
    }
    if (frame.correlation > 0) {
      scale(moments, NOISE, frame.correlation);
      moments[entry(NOISE, NOISE)] += frame.innovation(t);
    }
    for (int j = 0; j < d; j++) {
      moments[d + j * (d + 1)] += added[j];
    }
    if (frame.hasSlope) {
      add(moments, SLOPE, LEVEL);
    }
  }

  @Override
  public double filter(int from, int to, double[] moments) {
    double perUnit = perUnit();
    double deviance = 0;
    double product = 1;
    int rows = 0;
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
      double total = atLeast(multiply(moments, row), frame.innovation(t)) + frame.variance(t);
      double w = 1 / total;
      precision[t] = w;
      surprise[t] = error * w;
      for (int i = 0; i < d; i++) {
        double k = pulled[i] * w;
        gain[t * d + i] = k;
        moments[i] += k * error;
        int at = d + i * d;
        for (int j = 0; j <= i; j++) {
          moments[at + j] -= k * pulled[j];
        }
      }
      deviance += error * error * w;
      product *= total * perUnit;
      rows++;
      if (isExtreme(product)) {
        deviance += Fast.log(product);
        product = 1;
      }
    }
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
        add(message, LEVEL, SLOPE);
      }
      if (scores != null) {
        for (int j = 0; j < d; j++) {
          scores.put(t, j, message[j], message[d + j * (d + 1)]);
        }
        scores.put(t, d, error, information);
        scores.putJoint(t, message);
      }
      if (frame.moves[t]) {
        scale(message, NOISE, frame.correlation);
        if (frame.hasSlope) {
          scale(message, SLOPE, frame.damping);
        }
      }
    }
    mirror(message);
  }
}
