package org.dglmppm.additive.model;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * How much time passes on entering each step, and how much a break is at risk there. Both are 1 on
 * an even clock, and beyond the steps given.
 */
public final class Clock {
  public static final Clock EVEN = new Clock(new double[0], new double[0]);

  /** The distinct elapsed times, with 1 first. Each needs one {@link Transition}. */
  final double[] gaps;

  private final int[] gapOfStep;

  /** The sums of the hazards from step 1 up to each step. */
  private final double[] atRisk;

  private final double[] hazards;
  private final double[] sharedOdds;

  /**
   * Either array is by step, or empty for all 1.
   *
   * @param hazards what multiplies the hazard of a break before each step
   */
  public Clock(double[] elapsed, double[] hazards) {
    Map<Double, Integer> found = new LinkedHashMap<>(Map.of(1.0, 0));
    gapOfStep =
        Arrays.stream(elapsed)
            .mapToInt(gap -> found.computeIfAbsent(gap, key -> found.size()))
            .toArray();
    gaps = found.keySet().stream().mapToDouble(gap -> gap).toArray();
    this.hazards = hazards;
    sharedOdds = new double[0];
    atRisk = new double[hazards.length];
    for (int step = 1; step < hazards.length; step++) {
      atRisk[step] = atRisk[step - 1] + hazards[step];
    }
  }

  private Clock(Clock own, double[] sharedOdds) {
    gaps = own.gaps;
    gapOfStep = own.gapOfStep;
    atRisk = own.atRisk;
    hazards = own.hazards;
    this.sharedOdds = sharedOdds;
  }

  /**
   * Returns it with the odds, by step, of a break that other series bring, beside the series' own.
   * The caller may change them between moves.
   */
  public Clock sharing(double[] odds) {
    return new Clock(this, odds);
  }

  public boolean isShared() {
    return sharedOdds.length > 0;
  }

  public double sharedOdds(int step) {
    return step < sharedOdds.length ? sharedOdds[step] : 0;
  }

  public boolean hasEvenSteps() {
    return gaps.length == 1;
  }

  public boolean hasEvenHazard() {
    return atRisk.length == 0;
  }

  /** Returns the place among the gaps of the time that passes on entering a step. */
  int gap(int step) {
    return step < gapOfStep.length ? gapOfStep[step] : 0;
  }

  /** Returns the age, as the hazard counts it, that a block from one step has at a later one. */
  public double age(int from, int step) {
    return hasEvenHazard() ? step - from : reading(step) - reading(from);
  }

  /** Returns what a block ages by on entering a step. */
  public double hazard(int step) {
    return step < hazards.length ? hazards[step] : 1;
  }

  private double reading(int step) {
    int given = Math.max(0, Math.min(atRisk.length - 1, step));
    return atRisk[given] + (step - given);
  }
}
