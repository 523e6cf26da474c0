package org.dglmppm.additive.model;

import java.util.Arrays;
import org.dglmppm.data.Steps;

/**
 * How a long season's indices lie over the rows. The season has one index for each phase of each
 * cycle, and these cells are numbered in time order, so a row's cell is that of the row before or
 * the next. Immutable.
 */
public final class Phases {
  /** Bounds what each draw stores. This is a week in steps of five minutes. */
  public static final int MOST = 2016;

  /** The season's place among the terms. */
  public final int term;

  /** In steps. */
  public final double period;

  public final int count;
  public final int cycles;

  /** Each row's cell. */
  public final int[] cellOf;

  Phases(int term, double period, Steps steps, int rows) {
    this.term = term;
    this.period = period;
    count = (int) Math.min(MOST, period);
    cellOf = new int[rows];
    // Rounding must not put the first step of a phase in the one before.
    Arrays.setAll(cellOf, t -> (int) ((double) steps.of(t) * count / period + 1e-7));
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
    return count == period
        && longer.count == longer.period
        && longer.count > count
        && longer.count % count == 0;
  }
}
