package org.dglmppm.additive.kalman;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Response;
import org.dglmppm.additive.model.RowWeights;

/**
 * Normal pseudo-observations for responses of another family, as in Laplace's method: each row's
 * log density is replaced by the parabola that touches it at an anchor, and an outlier's by a
 * constant. Samplers propose under these and then correct by {@link #judge}, so they cost only
 * speed.
 */
public final class PseudoObservations {
  private static final double LOG_TWO_PI = Math.log(2 * Math.PI);

  /** A row whose log density at the anchor is this far below its peak does not belong there. */
  private static final double GROSS = 6;

  /** Keeps a pseudo-observation's variance finite where the likelihood is flat. */
  private static final double LEAST_INFORMATION = 1e-10;

  /**
   * How a path explains some rows.
   *
   * @param logError the log ratio of that true likelihood to the approximate one
   */
  public record Verdict(double logLikelihood, double logError) {}

  /** The pseudo-observations, NaN where missing. */
  final double[] y;

  final RowWeights weights;

  /** What each row gains in log-likelihood as an outlier, its pseudo-observation dropped. */
  final double[] outlierGain;

  private final AdditiveModel model;

  /** The log density of each parabola at its top. */
  private final double[] peak;

  private final double[] expansion = new double[3];
  private double[] anchors = {};
  private double[] outlierDensity = {};
  private Response.Law law;
  private double logConstant;

  public PseudoObservations(AdditiveModel model) {
    this.model = model;
    int n = model.length();
    y = new double[n];
    weights = new RowWeights(n);
    peak = new double[n];
    outlierGain = new double[n];
  }

  /** Takes new anchors, which must not change while in use; {@link #fit} must follow. */
  public void anchor(double[] next) {
    anchors = next;
    outlierDensity = new double[y.length];
    for (int t = 0; t < y.length && !model.isOff(AdditiveModel.OUTLIER_RATE); t++) {
      outlierDensity[t] =
          model.response.isObserved(t) ? model.response.logOutlier(t, anchors[t]) : 0;
    }
  }

  /** Takes the anchors of others. */
  public void anchorLike(PseudoObservations other) {
    anchors = other.anchors;
    outlierDensity = other.outlierDensity;
  }

  /** Fits the parabolas to a law. */
  public void fit(Response.Law fitted) {
    law = fitted;
    logConstant = 0;
    for (int t = 0; t < y.length; t++) {
      if (model.response.isObserved(t)) {
        double logInformation = weights.set(t, fitRow(t));
        peak[t] += law.rememberedBase(t);
        double constant = peak[t] + 0.5 * (LOG_TWO_PI - logInformation);
        outlierGain[t] = outlierDensity[t] - constant;
        logConstant += constant;
      } else {
        y[t] = Double.NaN;
        weights.set(t, 1);
      }
    }
  }

  /** Sets a row's pseudo-observation and the kernel at its peak, and returns its precision. */
  private double fitRow(int t) {
    double anchor = anchors[t];
    law.expand(t, anchor, expansion);
    double height = expansion[0];
    double score = expansion[1];
    double information = expansion[2] > LEAST_INFORMATION ? expansion[2] : LEAST_INFORMATION;
    // Newton's parabola overshoots the true peak only where the residual is large.
    if (score * score > GROSS * information) {
      double saturated = model.response.saturated(t);
      double gap = Math.max(0, law.logKernel(t, saturated) - height);
      if (gap > GROSS) {
        y[t] = saturated;
        peak[t] = height + gap;
        return 2 * gap / ((saturated - anchor) * (saturated - anchor));
      }
      information = Math.max(information, score * score / (2 * gap + 2));
    }
    double step = score / information;
    y[t] = anchor + step;
    peak[t] = height + 0.5 * score * step;
    return information;
  }

  /** Returns what turns the pseudo-observations' log-likelihood into the responses'. */
  public double logConstant() {
    return logConstant;
  }

  /**
   * Writes the log of each row's approximate density as an outlier over that as none; NaN if it is
   * missing.
   */
  public void logOutlierRatios(double[] predictors, double[] out) {
    double[] precisions = weights.precisions();
    for (int t = 0; t < y.length; t++) {
      double gap = y[t] - predictors[t];
      out[t] = outlierDensity[t] - peak[t] + 0.5 * gap * gap * precisions[t];
    }
  }

  /** Returns one row's part of a verdict's {@code logError}. */
  public double logError(Response.Law truth, double[] predictors, Labels labels, int t) {
    if (labels.tracks[labels.outlierTrack][t] != 0) {
      return model.response.logOutlier(t, predictors[t]) - outlierDensity[t];
    }
    double gap = y[t] - predictors[t];
    return Double.isNaN(gap)
        ? 0
        : truth.logDensity(t, t + 1, predictors)
            - peak[t]
            + 0.5 * gap * gap * weights.precisions()[t];
  }

  /** Judges predictors for rows {@code from} to {@code to - 1}, whose true law may be another. */
  public Verdict judge(Response.Law truth, double[] predictors, Labels labels, int from, int to) {
    byte[] outliers = labels.tracks[labels.outlierTrack];
    double[] precisions = weights.precisions();
    double real = 0;
    double approximate = 0;
    for (int t = from; t < to; t++) {
      int first = t;
      for (; t < to && outliers[t] == 0 && !Double.isNaN(y[t]); t++) {
        double gap = y[t] - predictors[t];
        approximate += peak[t] - 0.5 * gap * gap * precisions[t];
      }
      real += truth.logDensity(first, t, predictors);
      if (t < to && outliers[t] != 0) {
        real += model.response.logOutlier(t, predictors[t]);
        approximate += outlierDensity[t];
      }
    }
    return new Verdict(real, real - approximate);
  }
}
