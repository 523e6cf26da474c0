package org.dglmppm.additive.kalman;

import java.util.List;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Term;
import org.dglmppm.additive.model.Values;

/**
 * The linear Gaussian system that labels and parameters define for a leading part of the state, the
 * rest of the predictor being held where it is. Moments are a mean and then a full covariance.
 */
public final class Frame {
  /** Which part of the state is free. */
  public enum Scope {
    ALL,
    /** The level, the noise and the slope. */
    CORE,
    LEVEL
  }

  public final AdditiveModel model;
  public final Labels labels;
  public final Scope scope;
  public final int d;

  /** The terms within the scope, which come first among the model's. */
  public final List<Term> terms;

  /** What the offset and the held part add to each row's predictor; empty for nothing. */
  final double[] held;

  final boolean hasSlope;
  final boolean[] moves;
  final byte[] outliers;
  double correlation;
  double damping;
  double lean;

  private final boolean normal;
  private final double[] weights;
  private final double[] outlierFactor = new double[Ladder.NORMAL_OUTLIER.classes() + 1];
  private Values values;
  private Sites sites;
  private double[] responses;
  private int pinnedRow = -1;
  private double pinnedLevel;

  /** A scope other than all needs {@code held}, which its owner fills; it includes the offset. */
  public Frame(AdditiveModel model, Labels labels, Scope scope, double[] held) {
    this.model = model;
    this.labels = labels;
    this.scope = scope;
    this.held = scope == Scope.ALL ? model.series.offset() : held;
    Layout layout = model.layout;
    d = scope == Scope.ALL ? layout.dimension() : scope == Scope.CORE ? layout.first() : 2;
    hasSlope = layout.hasSlope() && scope != Scope.LEVEL;
    terms = layout.terms().stream().filter(term -> term.to() <= d).toList();
    normal = model.isNormal();
    moves = model.moves;
    weights = model.series.weights();
    outliers = labels.tracks[labels.outlierTrack];
  }

  /** Takes parameter values and, outside the Normal family, sites fitted at them. */
  public void use(Values next, Sites standIns) {
    values = next;
    sites = standIns;
    responses = normal ? model.series.y() : sites.y;
    correlation = scope == Scope.LEVEL ? 0 : next.correlation;
    damping = next.damping;
    lean = next.lean;
    for (int size = 0; size < outlierFactor.length; size++) {
      double sd = Ladder.NORMAL_OUTLIER.sd(size);
      outlierFactor[size] = (next.ownCorrelation > 0 ? 0 : 1) + sd * sd;
    }
  }

  /** Makes one row an exact observation of the level, or none if it is -1. */
  public void pin(int row, double level) {
    pinnedRow = row;
    pinnedLevel = level;
  }

  public Values values() {
    return values;
  }

  /** Returns the moments of the first state. */
  public double[] start() {
    double[] all = values.start();
    int full = model.layout.dimension();
    double[] moments = new double[d + d * d];
    for (int i = 0; i < d; i++) {
      moments[i] = all[i];
      System.arraycopy(all, full + i * full, moments, d + i * d, d);
    }
    if (scope == Scope.LEVEL) {
      moments[d + Layout.NOISE * (d + 1)] = 0;
    }
    return moments;
  }

  /** Returns what row t observes of the free part, or NaN if it observes nothing. */
  public double observation(int t) {
    if (t == pinnedRow) {
      return pinnedLevel;
    }
    if (!normal && outliers[t] != 0) {
      return Double.NaN;
    }
    return held.length == 0 ? responses[t] : responses[t] - held[t];
  }

  /** Returns the variance of row t's observation around the free part. */
  double variance(int t) {
    if (t == pinnedRow) {
      return 0;
    }
    return normal ? noise(t) * outlierFactor[outliers[t]] : sites.variance[t];
  }

  /** Returns row t's Normal noise variance. */
  public double noise(int t) {
    double variance = values.noiseVariance(labels.scaleAt(t));
    return weights.length == 0 ? variance : variance / weights[t];
  }

  /** Returns what a row that observes nothing adds to the log-likelihood. */
  double logUnobserved(int t) {
    return outliers[t] == 0 ? 0 : outlierGain(t);
  }

  /** Returns what a row of another family than the Normal gains as an outlier. */
  public double outlierGain(int t) {
    return sites.outlierGain[t];
  }

  /** Returns what the responses' log-likelihood has beyond the filter's. */
  public double logConstant() {
    return normal ? 0 : sites.logConstant();
  }

  /** Returns the variance that the step into row t adds to the autocorrelated noise. */
  double innovation(int t) {
    return correlation == 0 || (t > 0 && !moves[t]) ? 0 : values.innovation(labels.scaleAt(t));
  }

  /**
   * Writes the variance that a step with a break adds to each position; returns the level's mean.
   */
  double jumpShocks(int t, double[] variances) {
    double mean = lean;
    System.arraycopy(values.drift, 0, variances, 0, d);
    for (int track = 0; track < terms.size(); track++) {
      int size = labels.tracks[track][t];
      if (size != 0) {
        Term term = terms.get(track);
        double variance = values.jumpVariance(term, size);
        mean += values.jumpMean(term, size);
        for (int j = term.from(); j < term.to(); j++) {
          variances[j] += variance;
        }
      }
    }
    return mean;
  }
}
