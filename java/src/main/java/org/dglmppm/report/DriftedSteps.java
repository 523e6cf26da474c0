package org.dglmppm.report;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dglmppm.model.Model;

/**
 * Finds the draws whose level steps without a break. Drift can follow a small step as well as a
 * break can, and the posterior then splits between the two, though both say the same of the mean.
 * But a series that wanders anyway steps by chance, so those draws count only as far as the break
 * would leave it flat.
 */
final class DriftedSteps {
  /** A step that explains this share of the level's variance leaves it otherwise flat. */
  private static final double FLAT = 0.97;

  /** Nothing worth a pass through the draws is left to find above this probability. */
  private static final double SURE = 0.95;

  private static final int MOST_DRAWS = 200;

  /** Bounds the draws times the cells of the design. Drift mimics no step along a long series. */
  private static final double MOST_WORK = 2e6;

  private DriftedSteps() {}

  /** Returns the changes, with those draws counted toward their probabilities. */
  static List<Change> credit(List<Change> changes, Model model, Design design, Course course) {
    int most =
        (int) Math.min(MOST_DRAWS, MOST_WORK / model.series().length() / design.typical.length);
    if (!course.driftCanStep()
        || most < MOST_DRAWS / 10
        || changes.stream().allMatch(change -> change.probability() > SURE)) {
      return changes;
    }
    // For each change, the draws without a break and with one, and those of them that step.
    double[][] draws = new double[changes.size()][2];
    double[][] stepping = new double[changes.size()][2];
    double[] level = new double[model.length()];
    course.visitDraws(
        most,
        (coefficients, sites) -> {
          Arrays.setAll(level, step -> design.level(coefficients.apply(step)));
          for (int i = 0; i < changes.size(); i++) {
            Change change = changes.get(i);
            if (change.probability() <= SURE) {
              int broken = Arrays.stream(sites).anyMatch(change::holds) ? 1 : 0;
              int from = neighbour(changes, i, -1, 0);
              int to = neighbour(changes, i, 1, level.length);
              double jump = design.level(change.jump().coefficients());
              draws[i][broken]++;
              stepping[i][broken] +=
                  explained(level, from, to, change, jump) > broken * FLAT ? 1 : 0;
            }
          }
        });
    return IntStream.range(0, changes.size())
        .mapToObj(
            i ->
                changes
                    .get(i)
                    .orElse(
                        stepping[i][0] * stepping[i][1] / Math.max(1, draws[i][0] * draws[i][1])))
        .toList();
  }

  /** Returns the place of the next probable change in a direction, or else the series' end. */
  private static int neighbour(List<Change> changes, int index, int direction, int end) {
    for (int i = index + direction; i >= 0 && i < changes.size(); i += direction) {
      if (changes.get(i).probability() > 0.5) {
        return direction > 0 ? changes.get(i).region().lower() : changes.get(i).region().upper();
      }
    }
    return end;
  }

  /**
   * Returns the share of the level's variance that a step within the change's interval explains. It
   * is 0 if that step is under a quarter of the jump, or if a straight line does better.
   */
  private static double explained(double[] level, int from, int to, Change change, double jump) {
    int n = to - from;
    double mean = Arrays.stream(level, from, to).sum() / n;
    double squares = 0;
    double tilt = 0;
    double sum = 0;
    double best = 0;
    boolean fits = false;
    for (int k = 1; k <= n; k++) {
      double gap = level[from + k - 1] - mean;
      squares += gap * gap;
      tilt += gap * (k - (n + 1) / 2.0);
      sum += gap;
      double rise = k == n ? 0 : -sum * n / k / (n - k);
      if (change.holds(from + k) && rise / jump > 0 && -rise * sum > best) {
        best = -rise * sum;
        fits = rise / jump > 0.25;
      }
    }
    double byLine = 12 * tilt * tilt / n / ((double) n * n - 1);
    return fits && best > byLine ? best / squares : 0;
  }
}
