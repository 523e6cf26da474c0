package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Fast;

/**
 * A proposal for the random walk of one coefficient of a season, whatever its centre. The data are
 * taken to see only a line through its values at a few knots. They also see it apart from the
 * others, as a season's columns are orthogonal over each cycle.
 */
final class CoarseWalk {
  /** At the knots, as last loaded or drawn. */
  final double[] values;

  private final AdditiveModel model;
  private final Knots knots;
  private final int position;

  // By knot: the log-likelihood's slope and curvature in its value, and those from it on.
  private final double[] slopes;
  private final double[] curvatures;
  private final double[] slopesOn;
  private final double[] curvaturesOn;

  // Those of the first knot without its prior, and of all knots together with it.
  private double firstSlope;
  private double firstCurvature;
  private double allSlope;
  private double allCurvature;

  CoarseWalk(AdditiveModel model, Knots knots, int position) {
    this.model = model;
    this.knots = knots;
    this.position = position;
    values = new double[knots.segments + 1];
    slopes = values.clone();
    curvatures = values.clone();
    slopesOn = values.clone();
    curvaturesOn = values.clone();
  }

  /** Takes its values from a path. */
  void load(double[] path) {
    for (int i = 0; i < values.length; i++) {
      values[i] = path[knots.rows[i] * model.layout.dimension() + position];
    }
  }

  /** Returns the point that lies this share of the way from its first value to its mean. */
  double centre(double meanShare) {
    double sum = (values[0] - values[knots.segments]) / 2;
    for (double value : values) {
      sum += value - values[0];
    }
    return values[0] + meanShare * sum / knots.segments;
  }

  void shift(double rise) {
    for (int i = 0; i < values.length; i++) {
      values[i] += rise;
    }
  }

  /** Fits the likelihood to the errors that would be left if nothing wandered. */
  void read(RowErrors errors) {
    double[] z = model.z;
    int width = model.layout.regressors();
    slopes[0] = 0;
    curvatures[0] = 0;
    double before = 0;
    for (int i = 1, t = 0, at = position - model.layout.first(); i < values.length; i++) {
      int from = t;
      int to = i == values.length - 1 ? model.length() : knots.rows[i];
      double slope = 0;
      double passed = 0;
      double curvature = 0;
      for (; t < to; t++, at += width) {
        double column = z[at] - errors.correlation * before;
        before = z[at];
        passed += slope;
        slope += column * errors.weighted[t];
        curvature += column * column * errors.precisions[t];
      }
      double early = (passed + slope) / (to - from);
      slopes[i - 1] += early;
      slopes[i] = slope - early;
      curvatures[i - 1] += curvature / 2;
      curvatures[i] = curvature / 2;
    }
    firstSlope = slopes[0];
    firstCurvature = curvatures[0];
  }

  /** Counts the first value's prior as part of the likelihood; its mean is this far above it. */
  void setPrior(double gap, double variance) {
    slopes[0] = firstSlope + gap / variance;
    curvatures[0] = firstCurvature + 1 / variance;
    allSlope = 0;
    allCurvature = 0;
    for (int i = 0; i < values.length; i++) {
      allSlope += slopes[i];
      allCurvature += curvatures[i];
    }
  }

  /** Returns what the log-likelihood gains by steps of this variance, which are summed out. */
  double logEvidence(double variance) {
    double slope = 0;
    double curvature = 0;
    double squares = 0;
    double shrinkage = 1;
    for (int i = values.length - 1; i >= 0; i--) {
      slope += slopes[i];
      curvature += curvatures[i];
      slopesOn[i] = slope;
      curvaturesOn[i] = curvature;
      double spread = i == 0 ? 0 : variance * (knots.steps[i] - knots.steps[i - 1]);
      double kept = 1 / (1 + spread * curvature);
      squares += spread * kept * slope * slope;
      shrinkage *= kept;
      slope *= kept;
      curvature *= kept;
    }
    squares += slope * (slope / curvature) - allSlope * (allSlope / allCurvature);
    return 0.5 * (squares + Fast.log(shrinkage * (allCurvature / curvature)));
  }

  /** Returns what it gains by the walk through its values. */
  double logGain() {
    double pull = 0;
    double total = 0;
    for (int i = 0; i < values.length; i++) {
      double gap = values[i] - values[0];
      total += gap * (slopes[i] - 0.5 * curvatures[i] * gap);
      pull += curvatures[i] * gap;
    }
    return total + (0.5 * pull - allSlope) * (pull / allCurvature);
  }

  /** Draws its values, for steps of this variance. */
  void draw(double variance, SplittableRandom random) {
    logEvidence(variance);
    values[0] = slopesOn[0] / curvaturesOn[0] + random.nextGaussian() / Math.sqrt(curvaturesOn[0]);
    for (int i = 1; i < values.length; i++) {
      double spread = variance * (knots.steps[i] - knots.steps[i - 1]);
      double kept = 1 / (1 + spread * curvaturesOn[i]);
      values[i] = kept * (values[i - 1] + spread * slopesOn[i]);
      values[i] += Math.sqrt(kept * spread) * random.nextGaussian();
    }
  }
}
