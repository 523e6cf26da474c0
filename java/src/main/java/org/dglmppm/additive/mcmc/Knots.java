package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Term;

/** A few evenly spaced steps, from the first to the last, and random walks between them. */
final class Knots {
  /** More would cost more than the rows do. */
  private static final int MOST_SEGMENTS = 24;

  private static final int SHORTEST_SEGMENT = 5;

  final int segments;
  final int[] steps;

  /** The first row of each of those steps. */
  final int[] rows;

  private final AdditiveModel model;

  Knots(AdditiveModel model) {
    this.model = model;
    int moves = model.steps.count() - 1;
    segments = Math.max(1, Math.min(MOST_SEGMENTS, moves / SHORTEST_SEGMENT));
    steps = new int[segments + 1];
    Arrays.setAll(steps, i -> (int) ((long) moves * i / segments));
    rows = Arrays.stream(steps).map(model.steps::first).toArray();
  }

  /**
   * Draws Brownian bridges through the values of a term's walks, into its positions of a path.
   *
   * @param variances that of a step, by position, as the walks are
   */
  void bridge(
      Term term, CoarseWalk[] walks, double[] variances, double[] path, SplittableRandom random) {
    int stride = variances.length;
    double[] sd = new double[stride];
    double[] targets = new double[stride];
    for (int j = term.from(); j < term.to(); j++) {
      sd[j] = Math.sqrt(variances[j]);
      path[j] = walks[j].values[0];
    }
    for (int t = 1, at = stride, knot = 0, left = 0; t < model.length(); t++, at += stride) {
      if (!model.moves[t]) {
        System.arraycopy(path, at - stride + term.from(), path, at + term.from(), term.width());
        continue;
      }
      if (left == 0) {
        knot++;
        left = steps[knot] - steps[knot - 1];
        for (int j = term.from(); j < term.to(); j++) {
          targets[j] = walks[j].values[knot];
        }
      }
      double pull = 1.0 / left--;
      double slack = Math.sqrt(1 - pull);
      for (int j = term.from(); j < term.to(); j++) {
        double before = path[at - stride + j];
        path[at + j] =
            before + pull * (targets[j] - before) + slack * sd[j] * random.nextGaussian();
      }
    }
  }
}
