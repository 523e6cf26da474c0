package org.dglmppm.additive.shared;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.dglmppm.numeric.Fast;

/**
 * The shared events, and their prior. The times of all series make one grid, and gap g lies before
 * its time g. An event in a gap gives each series the same further chance of a break there.
 */
final class Events {
  static final int NONE = -1;

  /** An event's chance is uniform, on so many points that are evenly spaced in log odds. */
  static final int CHANCES = 16;

  /** Events are at least so many gaps apart, or two of them could enclose one bad day. */
  static final int SPACING = 3;

  private static final double[] ODDS =
      IntStream.range(0, CHANCES).mapToDouble(i -> Math.exp(-5.5 + i / 1.5)).toArray();
  private static final double[] LOG_PRIOR = logPriors();

  /** By gap, the place of its event's chance among the points, or {@link #NONE}. */
  private final int[] points;

  private int count;

  Events(int times) {
    points = new int[times];
    Arrays.fill(points, NONE);
  }

  private static double[] logPriors() {
    double[] widths = Arrays.stream(ODDS).map(odds -> odds / (1 + odds) / (1 + odds)).toArray();
    double total = Arrays.stream(widths).sum();
    return Arrays.stream(widths).map(width -> Math.log(width / total)).toArray();
  }

  static double odds(int point) {
    return point == NONE ? 0 : ODDS[point];
  }

  static double chance(int point) {
    return odds(point) / (1 + odds(point));
  }

  /** Returns the log prior of a chance, and of none of so many series breaking by it. */
  static double logIdle(int point, int series) {
    return LOG_PRIOR[point] - series * Fast.log1p(ODDS[point]);
  }

  int times() {
    return points.length;
  }

  int count() {
    return count;
  }

  int at(int gap) {
    return points[gap];
  }

  void set(int gap, int point) {
    count += (point == NONE ? 0 : 1) - (points[gap] == NONE ? 0 : 1);
    points[gap] = point;
  }

  int[] gaps() {
    return IntStream.range(1, points.length).filter(gap -> points[gap] != NONE).toArray();
  }

  /**
   * Returns the log prior odds of one more event, in a gap that has none. The gaps' common rate is
   * summed out; it is Beta(1, gaps), which expects one event.
   */
  double logOddsOfAnother(int gap) {
    for (int near = Math.max(1, gap - SPACING + 1);
        near < Math.min(points.length, gap + SPACING);
        near++) {
      if (points[near] != NONE) {
        return Double.NEGATIVE_INFINITY;
      }
    }
    return Fast.log((count + 1.0) / (2 * (points.length - 1) - count - 1));
  }
}
