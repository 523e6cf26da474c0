package org.dglmppm.additive.kalman;

import static org.dglmppm.additive.model.Layout.NOISE;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Ldl;

/**
 * Draws one shift for the whole path of covariates that repeat, given the level and the slope. The
 * rows enter only through sums by pattern, so their cost does not grow with the coefficients. Where
 * autocorrelated noise is the only noise, its innovations are the rows, and it takes up the shift.
 * Calls go: read, weigh, draw, apply.
 */
public final class PatternShift {
  private final Frame frame;
  private final AdditiveModel model;
  private final byte[] ofRow;
  private final double[][] covariates;
  private final int first;
  private final int width;

  // Sums by the pattern of the row before (the last place is for none) and then that of the row.
  private final double[] weights;
  private final double[] pulls;

  // The rows' normal equations, of which the lower triangle is filled in.
  private final double[] information;
  private final double[] gradient;

  // With the prior, the precision is L D L'. The solution is at last the shift itself.
  private final double[] precision;
  private final double[] lower;
  private final double[] diagonal;
  private final double[] solution;
  private final double[] effects;
  private double rho;

  /** Takes a frame of the whole state. */
  public PatternShift(Frame frame) {
    this.frame = frame;
    model = frame.model;
    ofRow = model.patterns.ofRow();
    covariates = model.patterns.covariates();
    first = model.layout.first();
    width = frame.d - first;
    weights = new double[(covariates.length + 1) * covariates.length];
    pulls = weights.clone();
    information = new double[width * width];
    precision = information.clone();
    lower = information.clone();
    gradient = new double[width];
    diagonal = gradient.clone();
    solution = gradient.clone();
    effects = new double[covariates.length];
  }

  /** Whether the covariates repeat, and each one's first value is independent of all else. */
  public static boolean applies(AdditiveModel model) {
    return model.patterns != null
        && IntStream.range(model.layout.first(), model.layout.dimension())
            .allMatch(model::startsApart);
  }

  /** Reads the rows for the calls that follow. */
  public void read(double[] path, double[] predictors) {
    rho = frame.values().ownCorrelation;
    Arrays.fill(weights, 0);
    Arrays.fill(pulls, 0);
    int none = covariates.length * covariates.length;
    for (int t = 0, at = NOISE; t < ofRow.length; t++, at += frame.d) {
      if (rho > 0 && t > 0) {
        int cell = ofRow[t - 1] * covariates.length + ofRow[t];
        addRow(cell, path[at] - rho * path[at - frame.d], frame.innovation(t));
      } else if (rho > 0) {
        addRow(none + ofRow[t], path[at], frame.values().correlatedVariance(1));
      } else if (!Double.isNaN(frame.observation(t))) {
        addRow(none + ofRow[t], frame.responses[t] - predictors[t], frame.variance(t));
      }
    }
    Arrays.fill(information, 0);
    Arrays.fill(gradient, 0);
    for (int cell = 0; cell < weights.length; cell++) {
      if (weights[cell] > 0) {
        addCell(cell);
      }
    }
  }

  private void addRow(int cell, double residual, double variance) {
    weights[cell] += 1 / variance;
    pulls[cell] += residual / variance;
  }

  private void addCell(int cell) {
    int before = cell / covariates.length;
    double[] row = covariates[cell % covariates.length].clone();
    for (int i = 0; i < width; i++) {
      row[i] -= before < covariates.length ? rho * covariates[before][i] : 0;
      gradient[i] += pulls[cell] * row[i];
      for (int j = 0; j <= i; j++) {
        information[i * width + j] += weights[cell] * row[i] * row[j];
      }
    }
  }

  private double firstVariance(double[] start, int j) {
    return start[frame.d + (first + j) * (frame.d + 1)];
  }

  /**
   * Returns the log-likelihood of the first state's moments with the shift integrated out, less a
   * constant. It is NaN if a variance of 0 or rounding leaves the shift no proper law.
   */
  public double logEvidence(double[] start, double[] path) {
    if (!factorise(start, path)) {
      return Double.NaN;
    }
    double deviance = 0;
    for (int j = 0; j < width; j++) {
      double prior = firstVariance(start, j);
      double gap = start[first + j] - path[first + j];
      deviance += gap * gap / prior + Fast.log(prior * diagonal[j]);
      deviance -= solution[j] * solution[j] / diagonal[j];
    }
    return -0.5 * deviance;
  }

  /** Leaves the gradient, solved by L, in {@code solution}. Returns whether the law is proper. */
  private boolean factorise(double[] start, double[] path) {
    System.arraycopy(information, 0, precision, 0, precision.length);
    for (int j = 0; j < width; j++) {
      double prior = firstVariance(start, j);
      precision[j * (width + 1)] += 1 / prior;
      solution[j] = gradient[j] + (start[first + j] - path[first + j]) / prior;
    }
    Ldl.decompose(precision, width, lower, diagonal);
    for (int i = 0; i < width; i++) {
      if (!(diagonal[i] > 0 && diagonal[i] < Double.POSITIVE_INFINITY)) {
        return false;
      }
      for (int j = 0; j < i; j++) {
        solution[i] -= lower[i * width + j] * solution[j];
      }
    }
    return true;
  }

  /** Draws the shift and writes the predictors that it gives; false if it has no law. */
  public boolean draw(double[] path, double[] predictors, SplittableRandom random, double[] out) {
    if (!factorise(frame.start(), path)) {
      return false;
    }
    for (int i = width - 1; i >= 0; i--) {
      solution[i] = solution[i] / diagonal[i] + random.nextGaussian() / Math.sqrt(diagonal[i]);
      for (int j = i + 1; j < width; j++) {
        solution[i] -= lower[j * width + i] * solution[j];
      }
    }
    Arrays.setAll(effects, pattern -> effect(covariates[pattern], 0));
    for (int t = 0; t < ofRow.length; t++) {
      // A row with no response has no pattern of its own.
      double added = model.response.isObserved(t) ? effects[ofRow[t]] : effect(model.z, t * width);
      out[t] = predictors[t] + (rho > 0 ? added - effects[ofRow[t]] : added);
    }
    return true;
  }

  private double effect(double[] loadings, int at) {
    double sum = 0;
    for (int j = 0; j < width; j++) {
      sum += loadings[at + j] * solution[j];
    }
    return sum;
  }

  /** Adds what was last drawn to a path. */
  public void apply(double[] path) {
    for (int t = 0, at = 0; t < ofRow.length; t++, at += frame.d) {
      path[at + NOISE] -= rho > 0 ? effects[ofRow[t]] : 0;
      for (int j = 0; j < width; j++) {
        path[at + first + j] += solution[j];
      }
    }
  }
}
