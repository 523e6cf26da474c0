package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Fast;

/**
 * A proposal for the random walk of one coefficient of a season, whatever its centre. The data are
 * taken to see only a line through its values at a few knots. They also see it apart from the
 * others, as a season's columns are orthogonal over each cycle.
 */
final class CoarseWalk {
  /** More knots would cost more than the rows do. */
  private static final int MOST_SEGMENTS = 24;

  private static final int SHORTEST_SEGMENT = 5;

  private final AdditiveModel model;
  private final int position;

  /** The steps of the knots, from the first to the last. */
  private final int[] knots;

  // By knot: the log-likelihood's slope and curvature in its value, and those from it on.
  private final double[] slopes;
  private final double[] curvatures;
  private final double[] slopesOn;
  private final double[] curvaturesOn;

  private final double[] values;

  // Those of the first knot without its prior, and of all knots together with it.
  private double firstSlope;
  private double firstCurvature;
  private double allSlope;
  private double allCurvature;

  CoarseWalk(AdditiveModel model, int position) {
    this.model = model;
    this.position = position;
    int segments = segments(model);
    knots = new int[segments + 1];
    Arrays.setAll(knots, i -> (int) ((model.steps.count() - 1L) * i / segments));
    slopes = new double[knots.length];
    curvatures = new double[knots.length];
    slopesOn = new double[knots.length];
    curvaturesOn = new double[knots.length];
    values = new double[knots.length];
  }

  static int segments(AdditiveModel model) {
    return Math.max(1, Math.min(MOST_SEGMENTS, (model.steps.count() - 1) / SHORTEST_SEGMENT));
  }

  /** Fits the likelihood to the errors that would be left if nothing wandered. */
  void read(RowErrors errors) {
    double[] z = model.z;
    int width = model.layout.regressors();
    slopes[0] = 0;
    curvatures[0] = 0;
    double before = 0;
    for (int i = 1, t = 0, at = position - model.layout.first(); i < knots.length; i++) {
      int from = t;
      int to = i == knots.length - 1 ? model.length() : model.steps.first(knots[i]);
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
    for (int i = 0; i < knots.length; i++) {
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
    for (int i = knots.length - 1; i >= 0; i--) {
      slope += slopes[i];
      curvature += curvatures[i];
      slopesOn[i] = slope;
      curvaturesOn[i] = curvature;
      double spread = i == 0 ? 0 : variance * (knots[i] - knots[i - 1]);
      double kept = 1 / (1 + spread * curvature);
      squares += spread * kept * slope * slope;
      shrinkage *= kept;
      slope *= kept;
      curvature *= kept;
    }
    squares += slope * (slope / curvature) - allSlope * (allSlope / allCurvature);
    return 0.5 * (squares + Fast.log(shrinkage * (allCurvature / curvature)));
  }

  /** Returns what it gains by the walk in this path. */
  double logGain(double[] path) {
    int stride = model.layout.dimension();
    double pull = 0;
    double total = 0;
    for (int i = 0; i < knots.length; i++) {
      double gap = path[model.steps.first(knots[i]) * stride + position] - path[position];
      total += gap * (slopes[i] - 0.5 * curvatures[i] * gap);
      pull += curvatures[i] * gap;
    }
    return total + (0.5 * pull - allSlope) * (pull / allCurvature);
  }

  /** Draws a walk from 0, with steps of this variance, into its position of a path. */
  void draw(double variance, double[] path, SplittableRandom random) {
    int stride = model.layout.dimension();
    int second = model.steps.first(1);
    for (int t = 0; t < (variance > 0 ? second : model.length()); t++) {
      path[t * stride + position] = 0;
    }
    if (variance == 0) {
      return;
    }
    drawKnots(variance, random);
    double sd = Math.sqrt(variance);
    for (int i = 1, from = second; i < knots.length; i++) {
      int to = model.steps.first(knots[i] + 1);
      double walk = values[i - 1] - values[0];
      for (int t = from; t < to; t++) {
        walk += model.moves[t] ? sd * random.nextGaussian() : 0;
        path[t * stride + position] = walk;
      }
      // Sharing out what it misses the knot by makes it a Brownian bridge.
      double share = (values[i] - values[0] - walk) / (knots[i] - knots[i - 1]);
      double added = 0;
      for (int t = from; t < to; t++) {
        added += model.moves[t] ? share : 0;
        path[t * stride + position] += added;
      }
      from = to;
    }
  }

  private void drawKnots(double variance, SplittableRandom random) {
    logEvidence(variance);
    values[0] = slopesOn[0] / curvaturesOn[0] + random.nextGaussian() / Math.sqrt(curvaturesOn[0]);
    for (int i = 1; i < knots.length; i++) {
      double spread = variance * (knots[i] - knots[i - 1]);
      double kept = 1 / (1 + spread * curvaturesOn[i]);
      values[i] = kept * (values[i - 1] + spread * slopesOn[i]);
      values[i] += Math.sqrt(kept * spread) * random.nextGaussian();
    }
  }
}
