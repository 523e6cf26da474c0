package org.dglmppm.additive.kalman;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Response;
import org.dglmppm.family.Family;
import org.dglmppm.numeric.Fast;

/**
 * Normal stand-ins for responses of another family: each row's log density is replaced by a
 * parabola in the predictor that matches it at an anchor, and an outlier's by a constant. Samplers
 * propose under the stand-ins and then correct by {@link #logError}, so they cost only speed.
 */
public final class Sites {
  private static final double LOG_TWO_PI = Math.log(2 * Math.PI);

  /** A row whose log density at the anchor is this far below its peak does not belong there. */
  private static final double GROSS = 6;

  /** Keeps a stand-in's variance finite where the likelihood is flat. */
  private static final double LEAST_INFORMATION = 1e-10;

  /** The pseudo-observations, NaN where missing. */
  final double[] y;

  final double[] variance;

  /** What each row gains in log-likelihood as an outlier, its pseudo-observation dropped. */
  final double[] outlierGain;

  private final AdditiveModel model;
  private final double[] peak;
  private final double[] expansion = new double[3];
  private double[] anchors = {};
  private double[] outlierDensity = {};
  private Response.Law law;
  private double dispersion = Double.NaN;
  private double logConstant;
  private double logBase;

  public Sites(AdditiveModel model) {
    this.model = model;
    int n = model.length();
    y = new double[n];
    variance = new double[n];
    peak = new double[n];
    outlierGain = new double[n];
  }

  /** Takes new anchors, which must not change while in use; {@link #fit} must follow. */
  public void anchor(double[] predictors) {
    anchors = predictors;
    dispersion = Double.NaN;
    outlierDensity = new double[y.length];
    for (int t = 0; t < y.length && !model.isOff(AdditiveModel.OUTLIER_RATE); t++) {
      outlierDensity[t] =
          model.response.isObserved(t) ? model.response.logOutlier(t, anchors[t]) : 0;
    }
  }

  /** Takes the anchors of other sites. */
  public void anchorLike(Sites other) {
    anchors = other.anchors;
    outlierDensity = other.outlierDensity;
    dispersion = Double.NaN;
  }

  public boolean isFor(double value) {
    return dispersion == value;
  }

  /** Fits the parabolas at this dispersion, unless they already are. */
  public void fit(double value) {
    if (isFor(value)) {
      return;
    }
    dispersion = value;
    law = model.response.at(value);
    logConstant = 0;
    logBase = 0;
    for (int t = 0; t < y.length; t++) {
      if (model.response.isObserved(t)) {
        fitRow(t);
        double base = law.logBase(t);
        logBase += base;
        double constant = peak[t] + base + 0.5 * (LOG_TWO_PI + Fast.log(variance[t]));
        outlierGain[t] = outlierDensity[t] - constant;
        logConstant += constant;
      } else {
        y[t] = Double.NaN;
      }
    }
  }

  private void fitRow(int t) {
    double anchor = anchors[t];
    law.expand(t, anchor, Family.boundedExp(anchor), expansion);
    double height = expansion[0];
    double score = expansion[1];
    double information = expansion[2] > LEAST_INFORMATION ? expansion[2] : LEAST_INFORMATION;
    // Newton's parabola overshoots the true peak only where the residual is large.
    if (score * score > GROSS * information) {
      double saturated = model.response.saturated(t);
      double gap = Math.max(0, law.logKernel(t, saturated) - height);
      if (gap > GROSS) {
        y[t] = saturated;
        variance[t] = (saturated - anchor) * (saturated - anchor) / (2 * gap);
        peak[t] = height + gap;
        return;
      }
      information = Math.max(information, score * score / (2 * gap + 2));
    }
    variance[t] = 1 / information;
    y[t] = anchor + score * variance[t];
    peak[t] = height + 0.5 * score * score * variance[t];
  }

  /** Returns what turns the pseudo-observations' log-likelihood into the responses'. */
  public double logConstant() {
    return logConstant;
  }

  /** Returns the true log-likelihood at these predictors. */
  public double logLikelihood(double[] predictors, byte[] outliers) {
    double total = logBase;
    for (int t = 0; t < y.length; t++) {
      if (outliers[t] != 0) {
        total += model.response.logOutlier(t, predictors[t]) - law.logBase(t);
      } else if (!Double.isNaN(y[t])) {
        total += law.logKernel(t, predictors[t]);
      }
    }
    return total;
  }

  /** Returns the log ratio of the true likelihood to the stand-ins' at these predictors. */
  public double logError(double[] predictors, byte[] outliers, int from, int to) {
    double total = 0;
    for (int t = from; t < to; t++) {
      if (outliers[t] != 0) {
        total += model.response.logOutlier(t, predictors[t]) - outlierDensity[t];
      } else if (!Double.isNaN(y[t])) {
        double gap = y[t] - predictors[t];
        total += law.logKernel(t, predictors[t]) - peak[t] + 0.5 * gap * gap / variance[t];
      }
    }
    return total;
  }
}
