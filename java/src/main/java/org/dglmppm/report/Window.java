package org.dglmppm.report;

/**
 * A stretch of a series, {@code from} to {@code to - 1}, set against the flanks on either side of
 * it.
 */
record Window(Track series, int from, int to) {
  private static final int SHORTEST_FLANK = 12;

  /** The steps next to a window may share its burst of noise, so its noise is read beyond them. */
  private static final int MARGIN = 3;

  /** The share of its height by which a window must stand above the steps next to it. */
  private static final double CLEARANCE = 1.0 / 3;

  int length() {
    return to - from;
  }

  private int flank() {
    return Math.max(SHORTEST_FLANK, 2 * length());
  }

  int start() {
    return Math.max(0, from - flank());
  }

  int end() {
    return Math.min(series.count(), to + flank());
  }

  boolean isOngoing() {
    return to == series.count();
  }

  /** Returns the mean of its flanks. Without {@code later} that is of the earlier one alone. */
  double course(boolean later) {
    double before = series.mean(start(), from);
    return later
        ? before + (series.mean(to, end()) - before) * (end() - to) / flanking(true)
        : before;
  }

  int flanking(boolean later) {
    return from - start() + (later ? end() - to : 0);
  }

  double height(boolean later) {
    return series.mean(from, to) - course(later);
  }

  double noise() {
    return Math.max(series.noise(from - MARGIN), series.noise(to - 1 + MARGIN));
  }

  /** Returns its height in the standard errors that independent noise would give. */
  double score(boolean later) {
    return height(later) / (noise() * Math.sqrt(1.0 / length() + 1.0 / flanking(later)));
  }

  double score() {
    return score(!isOngoing());
  }

  /** Whether it stands clear of the steps next to it, and the series comes back to where it was. */
  boolean standsAlone() {
    double height = height(!isOngoing());
    double top = series.mean(from, to);
    int near = Math.max(2, length() / 4);
    boolean leaves = (top - series.mean(Math.max(0, from - near), from)) / height > CLEARANCE;
    return leaves
        && (isOngoing()
            || ((top - series.mean(to, Math.min(end(), to + near))) / height > CLEARANCE
                && Math.abs(series.mean(to, end()) - course(false)) < Math.abs(height) / 2));
  }
}
