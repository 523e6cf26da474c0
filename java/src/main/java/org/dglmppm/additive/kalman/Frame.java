package org.dglmppm.additive.kalman;

import java.util.Arrays;
import java.util.List;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.RowWeights;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.additive.model.Transition;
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
  public final List<Component> terms;

  /** What the offset and the held part add to each row's predictor; empty for nothing. */
  final double[] held;

  final boolean hasSlope;
  final boolean[] moves;
  final byte[] outliers;
  double[] responses;
  RowWeights rowWeights;

  /** That of the autocorrelated noise in a plain row; 0 if it is held. */
  double correlation;

  /** How the state moves in a plain row. */
  Transition unit;

  private final boolean normal;
  private final boolean even;
  private final double[] weights;

  private Values values;
  private PseudoObservations pseudo;

  private int pinnedRow = -1;
  private double pinnedLevel;

  /** The owner fills {@code held}, which includes the offset; null is the offset alone. */
  public Frame(AdditiveModel model, Labels labels, Scope scope, double[] held) {
    this.model = model;
    this.labels = labels;
    this.scope = scope;
    this.held = held == null ? model.series.offset() : held;
    Layout layout = model.layout;
    d = scope == Scope.ALL ? layout.dimension() : scope == Scope.CORE ? layout.first() : 2;
    hasSlope = layout.hasSlope() && scope != Scope.LEVEL;
    terms = layout.terms().stream().filter(term -> term.to() <= d).toList();
    normal = model.isNormal();
    even = model.clock.hasEvenSteps();
    responses = model.series.y();
    rowWeights = model.rowWeights;
    moves = model.moves;
    weights = model.series.weights();
    outliers = labels.tracks[labels.outlierTrack];
  }

  /** Takes parameter values and, outside the Normal family, pseudo-observations fitted at them. */
  public void use(Values next, PseudoObservations fitted) {
    values = next;
    pseudo = fitted;
    if (!normal) {
      responses = pseudo.y;
      rowWeights = pseudo.weights;
    }
    correlation = scope == Scope.LEVEL ? 0 : next.correlation;
    unit = next.unitStep();
    next.rememberTransitions();
  }

  /** Makes one row an exact observation of the level, or none if it is -1. */
  public void pin(int row, double level) {
    pinnedRow = row;
    pinnedLevel = level;
  }

  public Values values() {
    return values;
  }

  /** Returns how the state moves on entering row t. */
  Transition into(int t) {
    return even ? unit : values.into(t);
  }

  /** Returns the moments of the first state. */
  public double[] start() {
    double[] moments = values.start(d);
    if (scope == Scope.LEVEL) {
      moments[d + Layout.NOISE * (d + 1)] = 0;
    }
    return moments;
  }

  /** Whether nothing is free but the level. */
  public boolean isLevelAlone() {
    return d == 2 && correlation == 0;
  }

  /**
   * Returns the first row from t on that is not plain, or {@code to}. In a plain row the state
   * moves by one unit of time without a jump, and the response is observed as usual.
   */
  int plainUntil(int t, int to) {
    int end = Math.min(to, Math.min(labels.nextMark(t), model.nextIrregular(t)));
    return pinnedRow >= t && pinnedRow < end ? pinnedRow : end;
  }

  /** Returns what a plain row observes of the free part. */
  public double plainObservation(int t) {
    return held.length == 0 ? responses[t] : responses[t] - held[t];
  }

  /** Returns the variance that the weights of the plain rows around t divide. */
  double sharedVariance(int t) {
    return normal ? values.noiseVariance(labels.scaleAt(t)) : 1;
  }

  /** Returns what row t observes of the free part, or NaN if it observes nothing. */
  public double observation(int t) {
    if (t == pinnedRow) {
      return pinnedLevel;
    }
    if (!normal && outliers[t] != 0) {
      return Double.NaN;
    }
    return plainObservation(t);
  }

  /** Returns the variance of row t's observation around the free part. */
  public double variance(int t) {
    if (t == pinnedRow) {
      return 0;
    }
    if (!normal) {
      return 1 / rowWeights.precisions()[t];
    }
    double sd = SizeMixture.NORMAL_OUTLIER.sd(outliers[t]);
    return noise(t) * ((values.ownCorrelation > 0 ? 0 : 1) + sd * sd);
  }

  /** Writes the Normal noise variance of rows {@code from} to {@code to - 1}. */
  public void noises(int from, int to, double[] out) {
    for (int t = from; t < to; ) {
      int end = weights.length > 0 ? t + 1 : Math.min(to, labels.nextBreak(t));
      Arrays.fill(out, t - from, end - from, noise(t));
      t = end;
    }
  }

  private double noise(int t) {
    double variance = values.noiseVariance(labels.scaleAt(t));
    return weights.length == 0 ? variance : variance / weights[t];
  }

  /** Returns what a row that observes nothing adds to the log-likelihood. */
  double logUnobserved(int t) {
    return outliers[t] == 0 ? 0 : outlierGain(t);
  }

  /** Returns what a row of another family than the Normal gains as an outlier. */
  public double outlierGain(int t) {
    return pseudo.outlierGain[t];
  }

  /** Returns what the responses' log-likelihood has beyond the filter's. */
  public double logConstant() {
    return normal ? 0 : pseudo.logConstant();
  }

  /** Returns the variance that the step into row t adds to the autocorrelated noise. */
  double innovation(int t) {
    return correlation == 0 || (t > 0 && !moves[t]) ? 0 : values.innovation(t, labels.scaleAt(t));
  }

  /**
   * Writes the variance that a step with a break adds to each position; returns the level's mean.
   */
  double jumpShocks(int t, double[] variances) {
    Transition step = into(t);
    double mean = step.lean;
    System.arraycopy(step.noise, 0, variances, 0, d);
    for (int track = 0; track < terms.size(); track++) {
      int size = labels.tracks[track][t];
      if (size != 0) {
        Component term = terms.get(track);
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
