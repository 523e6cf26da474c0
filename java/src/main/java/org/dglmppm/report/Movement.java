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
   * there, the level's on the response scale; how much of the difference was gradual; and the
   * changes that made the rest.
   */
  static final List<String> COLUMNS =
      List.of("column", "start", "end", "from", "to", "gradual", "changes");

  /**
   * A movement is plain from the noise's sd, or from this many errors of a tenth's mean if less.
   */
  private static final double STANDARD_ERRORS = 1.5;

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
    LevelPath level = new LevelPath(model, design);
    double[] levels = level.along(course, changes);
    double[] noises = new double[n];
    Arrays.setAll(noises, t -> Math.max(noise, design.countingNoise(levels[t], levels[t])));
    follow(-1, levels, level::at, noises);
    for (int j = 0; j < design.spread.length; j++) {
      int column = j;
      if (design.spread[j] > 0) {
        follow(
            j,
            IntStream.range(0, n).mapToDouble(t -> course.coefficients(t)[column]).toArray(),
            coefficients -> coefficients[column],
            Arrays.stream(noises).map(sd -> sd / design.spread[column]).toArray());
      }
    }
    return rows.build().toArray();
  }

  /**
   * Movement counts in sds of the noise where it happens. Among zeros the predictor can sink
   * without limit, and no response moves.
   */
  private void follow(
      int column, double[] whole, ToDoubleFunction<double[]> read, double[] noises) {
    double[] gradual = withoutJumps(whole, read, noises);
    int[] rise = swing(gradual, 1);
    int[] fall = swing(gradual, -1);
    double largest =
        Math.max(gradual[rise[1]] - gradual[rise[0]], gradual[fall[0]] - gradual[fall[1]]);
    for (int[] swing : rise[0] <= fall[0] ? List.of(rise, fall) : List.of(fall, rise)) {
      double moved = gradual[swing[1]] - gradual[swing[0]];
      if (Math.abs(moved) > Math.max(plainShare, largest / 2)) {
        add(column, swing, whole, gradual, read);
      }
    }
  }

  private double[] withoutJumps(double[] whole, ToDoubleFunction<double[]> read, double[] noises) {
    double[] gradual = new double[n];
    for (int t = 1; t < n; t++) {
      gradual[t] = (whole[t] - whole[t - 1]) / Math.max(noises[t - 1], noises[t]);
    }
    for (Change change : changes) {
      int lower = change.region().lower();
      int upper = change.region().upper();
      double jump = change.probability() * (afterJump(change, read) - whole[lower - 1]);
      double rest =
          (whole[upper] - whole[lower - 1] - jump) / Math.max(noises[lower - 1], noises[upper]);
      Arrays.fill(gradual, lower, upper + 1, rest / (upper - lower + 1));
    }
    for (int t = 1; t < n; t++) {
      gradual[t] += gradual[t - 1];
    }
    return gradual;
  }

  /** Returns the value to which a change's jump alone would lead. */
  private double afterJump(Change change, ToDoubleFunction<double[]> read) {
    double[] coefficients = course.coefficients(change.region().lower() - 1);
    for (int j = 0; j < coefficients.length; j++) {
      coefficients[j] += change.jump().coefficients()[j];
    }
    return read.applyAsDouble(coefficients);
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

  private void add(
      int column, int[] swing, double[] whole, double[] gradual, ToDoubleFunction<double[]> read) {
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
    double to = shown(column, whole[swing[1]]);
    double rest = to - from;
    int jumps = 0;
    for (Change change : changes) {
      if (change.site() > swing[0] && change.site() <= swing[1]) {
        rest -=
            shown(column, afterJump(change, read))
                - shown(column, whole[change.region().lower() - 1]);
        jumps++;
      }
    }
    // Jumps that are in doubt may account for all of it.
    if (rest * moved > 0) {
      rows.add(column).add(start + 1).add(end + 1).add(from).add(to).add(rest).add(jumps);
    }
  }

  private double shown(int column, double value) {
    return column >= 0 ? value : model.family().inverseLink(value + design.typicalOffset);
  }
}
