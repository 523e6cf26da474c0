package org.dglmppm.report;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.dglmppm.model.Model;

/** The largest rise and fall of the level, and of each coefficient, between the reported jumps. */
final class Movement {
  /**
   * The design column from 0, or -1 for the level; the first and last step from 1; the values
   * there, the level's on the response scale; and how much of the difference was gradual.
   */
  static final List<String> COLUMNS = List.of("column", "start", "end", "from", "to", "gradual");

  /**
   * A movement is plain from the noise's sd, or from this many errors of a tenth's mean if less.
   */
  private static final double STANDARD_ERRORS = 3;

  /** A movement begins and ends where it is within this share of its extremes. */
  private static final double MARGIN = 0.03;

  private final Model model;
  private final Design design;
  private final Course course;
  private final List<Change> changes;
  private final int n;
  private final double noise;
  private final double plainShare;
  private final DoubleStream.Builder rows = DoubleStream.builder();

  Movement(Model model, Design design, Course course, List<Change> changes) {
    this.model = model;
    this.design = design;
    this.course = course;
    this.changes = changes;
    n = model.length();
    noise =
        IntStream.range(0, n).mapToDouble(course::noise).sum()
            / n
            / Math.sqrt(design.observationsPerStep);
    // Jumps too doubtful to report leave traces that add up, as a walk does, along a long series.
    plainShare = Math.min(1, STANDARD_ERRORS * Math.sqrt(10.0 * (changes.size() + 1) / n));
  }

  double[] find() {
    follow(-1, design::level, 1);
    for (int j = 0; j < design.spread.length; j++) {
      int column = j;
      if (design.spread[j] > 0) {
        follow(j, coefficients -> coefficients[column], design.spread[j]);
      }
    }
    return rows.build().toArray();
  }

  private void follow(int column, ToDoubleFunction<double[]> read, double spread) {
    double[] whole =
        IntStream.range(0, n)
            .mapToDouble(t -> read.applyAsDouble(course.coefficients(t)))
            .toArray();
    double[] gradual = withoutJumps(whole, read);
    int[] rise = swing(gradual, 1);
    int[] fall = swing(gradual, -1);
    double up = gradual[rise[1]] - gradual[rise[0]];
    double down = gradual[fall[0]] - gradual[fall[1]];
    for (int[] swing : rise[0] <= fall[0] ? List.of(rise, fall) : List.of(fall, rise)) {
      double moved = gradual[swing[1]] - gradual[swing[0]];
      double counting =
          design.countingNoise(
              design.level(course.coefficients(swing[0])),
              design.level(course.coefficients(swing[1])));
      if (Math.abs(moved) * spread > plainShare * Math.max(noise, counting)
          && Math.abs(moved) > Math.max(up, down) / 2) {
        add(column, swing, whole, gradual);
      }
    }
  }

  private double[] withoutJumps(double[] whole, ToDoubleFunction<double[]> read) {
    double[] gradual = new double[n];
    for (int t = 1; t < n; t++) {
      gradual[t] = whole[t] - whole[t - 1];
    }
    for (Change change : changes) {
      int lower = change.region().lower();
      int upper = change.region().upper();
      double jump = change.probability() * read.applyAsDouble(change.jump().coefficients());
      Arrays.fill(
          gradual,
          lower,
          upper + 1,
          (whole[upper] - whole[lower - 1] - jump) / (upper - lower + 1));
    }
    for (int t = 1; t < n; t++) {
      gradual[t] += gradual[t - 1];
    }
    return gradual;
  }

  /** Returns the first and last step of the largest move in one direction. */
  private static int[] swing(double[] path, int direction) {
    int[] best = {0, 0};
    int origin = 0;
    for (int t = 1; t < path.length; t++) {
      origin = direction * (path[t] - path[origin]) < 0 ? t : origin;
      if (direction * (path[t] - path[origin]) > direction * (path[best[1]] - path[best[0]])) {
        best = new int[] {origin, t};
      }
    }
    return best;
  }

  private void add(int column, int[] swing, double[] whole, double[] gradual) {
    double moved = gradual[swing[1]] - gradual[swing[0]];
    int start = swing[0];
    int end = swing[1];
    // Only a long, nearly flat approach is cut off, so that a steady slope keeps its ends.
    int slack = (int) (2 * MARGIN * (end - start));
    for (int t = swing[0] + slack + 1; t < swing[1] - slack; t++) {
      start = (gradual[t] - gradual[swing[0]]) / moved < MARGIN ? t : start;
    }
    for (int t = swing[1] - slack - 1; t > start; t--) {
      end = (gradual[swing[1]] - gradual[t]) / moved < MARGIN ? t : end;
    }
    double from = shown(column, whole[swing[0]]);
    rows.add(column).add(start + 1).add(end + 1).add(from).add(shown(column, whole[swing[1]]));
    rows.add(shown(column, whole[swing[0]] + moved) - from);
  }

  private double shown(int column, double value) {
    return column >= 0 ? value : model.family().inverseLink(value + design.typicalOffset);
  }
}
