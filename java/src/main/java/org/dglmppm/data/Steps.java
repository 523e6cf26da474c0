package org.dglmppm.data;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Which rows of a series belong to which step of time. The state moves, and may break, only between
 * steps. Both count from 0, and the row after the last belongs to the step after the last.
 */
public final class Steps {
  private final int rows;

  // Both are empty if every step is one row.
  private final int[] firsts;
  private final int[] owners;

  // Both are empty if the steps are evenly spaced.
  private final double[] elapsed;
  private final double[] times;

  /** Takes the number of rows in each step, or nothing if each of the rows is one. */
  public Steps(int rows, int... sizes) {
    this(rows, sizes, new double[0]);
  }

  /** Takes also the time that passes on entering each step, or nothing if that is always 1. */
  public Steps(int rows, int[] sizes, double[] elapsed) {
    this.rows = rows;
    this.elapsed = elapsed;
    times = new double[elapsed.length];
    for (int step = 1; step < times.length; step++) {
      times[step] = times[step - 1] + elapsed[step];
    }
    boolean plain = sizes.length == 0 || sizes.length == rows;
    firsts = new int[plain ? 0 : sizes.length + 1];
    owners = new int[plain ? 0 : rows + 1];
    for (int step = 0; step + 1 < firsts.length; step++) {
      firsts[step + 1] = firsts[step] + sizes[step];
      Arrays.fill(owners, firsts[step], firsts[step + 1], step);
      owners[firsts[step + 1]] = step + 1;
    }
  }

  /** Whether every step is one row. */
  public boolean isPlain() {
    return firsts.length == 0;
  }

  public int count() {
    return of(rows);
  }

  /** Returns a step's first row. */
  public int first(int step) {
    return isPlain() ? step : firsts[step];
  }

  /** Returns a row's step. */
  public int of(int row) {
    return isPlain() ? row : owners[row];
  }

  /** Whether a row is the first of its step. */
  public boolean starts(int row) {
    return first(of(row)) == row;
  }

  /** Returns the time that passes on entering each step; empty if that is always 1. */
  public double[] elapsed() {
    return elapsed;
  }

  /** Returns the time from the first step to this one. */
  public double time(int step) {
    int given = Math.min(step, times.length - 1);
    return given < 0 ? step : times[given] + (step - given);
  }

  public double rowsPerStep() {
    return (double) rows / count();
  }

  /** Returns the steps of these rows. */
  public int[] ofAll(int[] someRows) {
    return isPlain() ? someRows : Arrays.stream(someRows).map(this::of).toArray();
  }

  /** Returns the first rows of these steps. */
  public int[] firstOfAll(int[] steps) {
    return isPlain() ? steps : Arrays.stream(steps).map(this::first).toArray();
  }

  /** Returns the number of rows in each of the first steps. */
  public int[] sizes(int steps) {
    int[] sizes = new int[steps];
    Arrays.setAll(sizes, step -> first(step + 1) - first(step));
    return sizes;
  }

  /** Returns steps {@code from} to {@code to - 1}. */
  public Steps between(int from, int to) {
    return new Steps(
        first(to) - first(from),
        IntStream.range(from, to).map(step -> first(step + 1) - first(step)).toArray(),
        elapsed.length == 0 ? elapsed : Arrays.copyOfRange(elapsed, from, to));
  }
}
