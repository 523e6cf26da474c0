package org.dglmppm.additive.kalman;

import static org.dglmppm.additive.model.Layout.NOISE;

import java.util.Arrays;
import org.dglmppm.additive.model.AdditiveModel;

/**
 * What the rows say of a shift in covariates that repeat, given the rest of the path. They enter
 * only through sums by pattern, so their cost does not grow with the coefficients. Where
 * autocorrelated noise is the only noise, its innovations are the rows.
 */
final class PatternRows {
  /** Normal equations: a full symmetric precision, and a gradient. */
  record Equations(double[] information, double[] gradient) {
    Equations(int width) {
      this(new double[width * width], new double[width]);
    }
  }

  /** Each row's error or noise, and its innovation's precision. Both are 0 if it is missing. */
  final double[] residuals;

  final double[] precisions;
  final byte[] ofRow;
  final double[][] covariates;

  /** The correlation of the noise that takes up a shift; 0 if the predictors do. */
  double rho;

  private final Frame frame;
  private final int width;

  // Sums by the pattern of the row before (the last place is for none) and then that of the row.
  private final double[] weights;
  private final double[] pulls;

  private final double[] row;

  PatternRows(Frame frame) {
    this.frame = frame;
    AdditiveModel model = frame.model;
    ofRow = model.patterns.ofRow();
    covariates = model.patterns.covariates();
    width = model.layout.regressors();
    residuals = new double[model.length()];
    precisions = new double[model.length()];
    weights = new double[(covariates.length + 1) * covariates.length];
    pulls = new double[weights.length];
    row = new double[width];
  }

  void read(double[] path, double[] predictors) {
    rho = frame.values().ownCorrelation;
    for (int t = 0; t < residuals.length; t++) {
      if (rho > 0) {
        residuals[t] = path[t * frame.d + NOISE];
        precisions[t] = (t == 0 ? 1 - rho * rho : 1) / frame.innovation(t);
      } else {
        boolean seen = !Double.isNaN(frame.observation(t));
        residuals[t] = seen ? frame.responses[t] - predictors[t] : 0;
        precisions[t] = seen ? 1 / frame.variance(t) : 0;
      }
    }
  }

  /** Returns the effect that these coefficients give each pattern. */
  double[] effects(double[] coefficients) {
    double[] effects = new double[covariates.length];
    for (int p = 0; p < effects.length; p++) {
      for (int j = 0; j < width; j++) {
        effects[p] += covariates[p][j] * coefficients[j];
      }
    }
    return effects;
  }

  double innovation(int t) {
    return t == 0 ? residuals[0] : residuals[t] - rho * residuals[t - 1];
  }

  /** Returns what a shift of all rows does to that innovation, until the next call. */
  double[] regressors(int t) {
    return regressorsOfCell(cell(t));
  }

  private int cell(int t) {
    return (rho > 0 && t > 0 ? ofRow[t - 1] : covariates.length) * covariates.length + ofRow[t];
  }

  private double[] regressorsOfCell(int cell) {
    int before = cell / covariates.length;
    double[] own = covariates[cell % covariates.length];
    for (int i = 0; i < width; i++) {
      row[i] = before < covariates.length ? own[i] - rho * covariates[before][i] : own[i];
    }
    return row;
  }

  /** Writes the equations of the rows from this one on. */
  void sum(int from, Equations out) {
    Arrays.fill(weights, 0);
    Arrays.fill(pulls, 0);
    for (int t = from; t < residuals.length; t++) {
      int cell = cell(t);
      weights[cell] += precisions[t];
      pulls[cell] += precisions[t] * innovation(t);
    }
    Arrays.fill(out.information, 0);
    Arrays.fill(out.gradient, 0);
    for (int cell = 0; cell < weights.length; cell++) {
      if (weights[cell] > 0) {
        add(regressorsOfCell(cell), weights[cell], pulls[cell], out);
      }
    }
    for (int i = 0; i < width; i++) {
      for (int j = 0; j < i; j++) {
        out.information[j * width + i] = out.information[i * width + j];
      }
    }
  }

  private void add(double[] regressors, double weight, double pull, Equations out) {
    for (int i = 0; i < width; i++) {
      out.gradient[i] += pull * regressors[i];
      double weighted = weight * regressors[i];
      for (int j = 0; j <= i; j++) {
        out.information[i * width + j] += weighted * regressors[j];
      }
    }
  }
}
