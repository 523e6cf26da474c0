package org.dglmppm.additive.model;

import org.dglmppm.data.Steps;

/**
 * Where the steps fall in a long season.
 *
 * @param period its usual length in units of time
 * @param count the phases of a cycle, which are equal parts of it
 * @param cycles each step's place in cycles, as a clock or calendar has it; empty for its time over
 *     the period
 */
public record Phasing(double period, int count, double[] cycles) {
  /** Rounding must not put the first step of a phase in the one before. */
  private static final double MARGIN = 1e-6;

  /** Returns the phases that have begun between the first step and this one. */
  public double cell(Steps steps, int step) {
    return cycles.length == 0
        ? Math.floor(steps.time(step) * count / period + MARGIN)
        : Math.floor(cycles[step] * count + MARGIN) - Math.floor(cycles[0] * count + MARGIN);
  }
}
