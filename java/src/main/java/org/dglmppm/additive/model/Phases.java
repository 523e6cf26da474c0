package org.dglmppm.additive.model;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.dglmppm.data.Steps;

/**
 * How a long season's indices lie over the rows. The season has one index for each phase of each
 * cycle, and these cells are numbered in time order, so a row's cell is that of the row before or
 * the next, unless it leaps. A clock that goes back waits in its cell. Immutable.
 */
public final class Phases {
  /** Bounds what each draw stores. This is a week in steps of five minutes. */
  public static final int MOST = 2016;

  public static final int MOST_CELLS = 10_000_000;

  /** The season's place among the terms. */
  public final int term;

  /** In units of time. */
  public final double period;

  public final int count;
  public final int cycles;

  /** Each row's cell. */
  public final int[] cellOf;

  /** The rows that skip a cell, as after a short month. */
  public final int[] leaps;

  Phases(int term, Phasing phasing, Steps steps, int rows) {
    this.term = term;
    period = phasing.period();
    count = phasing.count();
    cellOf = new int[rows];
    Arrays.setAll(cellOf, t -> (int) phasing.cell(steps, steps.of(t)));
    for (int t = 1; t < rows; t++) {
      cellOf[t] = Math.max(cellOf[t], cellOf[t - 1]);
    }
    leaps = IntStream.range(1, rows).filter(t -> cellOf[t] > cellOf[t - 1] + 1).toArray();
    cycles = cellOf[rows - 1] / count + 1;
  }

  public int cells() {
    return cycles * count;
  }

  /** Returns the phase that precedes this one, around the cycle. */
  public int before(int phase) {
    return (phase == 0 ? count : phase) - 1;
  }

  /** Returns the rows in each phase. */
  public int[][] rowsByPhase() {
    int[] sizes = new int[count];
    for (int cell : cellOf) {
      sizes[cell % count]++;
    }
    int[][] rows = new int[count][];
    Arrays.setAll(rows, phase -> new int[sizes[phase]]);
    for (int t = cellOf.length - 1; t >= 0; t--) {
      rows[cellOf[t] % count][--sizes[cellOf[t] % count]] = t;
    }
    return rows;
  }

  /** Whether each phase of a longer season falls on one of these. */
  public boolean divides(Phases longer) {
    return longer.count > count
        && longer.count % count == 0
        && IntStream.range(0, cellOf.length)
            .allMatch(t -> (longer.cellOf[t] - cellOf[t]) % count == 0);
  }
}
