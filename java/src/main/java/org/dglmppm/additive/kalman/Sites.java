package org.dglmppm.additive.kalman;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Response;
import org.dglmppm.additive.model.RowWeights;
import org.dglmppm.family.Family;

/**
 * Normal stand-ins for responses of another family: each row's log density is replaced by a
 * parabola in the predictor that matches it at its {@link Anchors}, and an outlier's by a constant.
 * Samplers propose under the stand-ins and then correct by {@link #judge}, so they cost only speed.
 */
public final class Sites {
  private static final double LOG_TWO_PI = Math.log(2 * Math.PI);

  /** A row whose log density at the anchor is this far below its peak does not belong there. */
  private static final double GROSS = 6;

  /**
   * A row is never at an outer anchor this far below its centre. It was there as an outlier, or at
   * another dispersion, and a parabola through it would be too sharp for the filter's digits.
   */
  private static final double LARGEST_DROP = 1000;

  /** Keeps a stand-in's variance finite where the likelihood is flat. */
  private static final double LEAST_INFORMATION = 1e-10;

  /**
   * How a path explains some rows.
   *
   * @param logError the log ratio of that true likelihood to the stand-ins'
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
  private Anchors anchors = new Anchors();
  private double[] outlierDensity = {};
  private Response.Law law;
  private double dispersion = Double.NaN;
  private double logConstant;

  public Sites(AdditiveModel model) {
    this.model = model;
    int n = model.length();
    y = new double[n];
    weights = new RowWeights(n);
    peak = new double[n];
    outlierGain = new double[n];
  }

  /** Takes new anchors, which must not change while in use; {@link #fit} must follow. */
  public void anchor(Anchors next) {
    anchors = next;
    dispersion = Double.NaN;
    outlierDensity = new double[y.length];
    for (int t = 0; t < y.length && !model.isOff(AdditiveModel.OUTLIER_RATE); t++) {
      outlierDensity[t] =
          model.response.isObserved(t) ? model.response.logOutlier(t, anchors.centres()[t]) : 0;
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
    for (int t = 0; t < y.length; t++) {
      if (model.response.isObserved(t)) {
        double logInformation = weights.set(t, fitRow(t));
        peak[t] += law.logBases(t, t + 1);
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
    double anchor = anchors.centres()[t];
    if (!anchors.isWide(t) || !interpolate(t)) {
      law.expand(t, anchor, Family.boundedExp(anchor), expansion);
    }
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

  /** Expands the parabola through a row's three anchors, and returns whether it can serve. */
  private boolean interpolate(int t) {
    double centre = anchors.centres()[t];
    double below = anchors.below()[t];
    double above = anchors.above()[t];
    double height = law.logKernel(t, centre);
    double left = (height - law.logKernel(t, centre - below)) / below;
    double right = (law.logKernel(t, centre + above) - height) / above;
    expansion[0] = height;
    expansion[1] = (above * left + below * right) / (below + above);
    expansion[2] = 2 * (left - right) / (below + above);
    return expansion[2] > LEAST_INFORMATION
        && Math.max(left * below, -right * above) < LARGEST_DROP;
  }

  /** Returns what turns the pseudo-observations' log-likelihood into the responses'. */
  public double logConstant() {
    return logConstant;
  }

  /**
   * Writes the log of each row's stand-in as an outlier over that as none; NaN if it is missing.
   */
  public void logOutlierRatios(double[] predictors, double[] out) {
    double[] precisions = weights.precisions();
    for (int t = 0; t < y.length; t++) {
      double gap = y[t] - predictors[t];
      out[t] = outlierDensity[t] - peak[t] + 0.5 * gap * gap * precisions[t];
    }
  }

  /** Judges predictors for rows {@code from} to {@code to - 1}, whose true law may be another. */
  public Verdict judge(Response.Law truth, double[] predictors, Labels labels, int from, int to) {
    byte[] outliers = labels.tracks[labels.outlierTrack];
    double[] precisions = weights.precisions();
    double real = 0;
    double standIn = 0;
    for (int t = from; t < to; t++) {
      int first = t;
      for (; t < to && outliers[t] == 0 && !Double.isNaN(y[t]); t++) {
        double gap = y[t] - predictors[t];
        standIn += peak[t] - 0.5 * gap * gap * precisions[t];
      }
      real += truth.logDensity(first, t, predictors);
      if (t < to && outliers[t] != 0) {
        real += model.response.logOutlier(t, predictors[t]);
        standIn += outlierDensity[t];
      }
    }
    return new Verdict(real, real - standIn);
  }
}
