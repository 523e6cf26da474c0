package org.dglmppm.report;

import java.util.List;
import java.util.function.IntFunction;
import org.dglmppm.posterior.ChangeRegions;

/** What a report needs to know of a fit, whatever its model. All are posterior means. */
public interface Course {
  /**
   * A change's jump, given that it happened.
   *
   * @param coefficients that of each design column
   * @param noise that of the Normal noise's sd
   * @param zeros the part of the level's jump that is a change in the share of structural zeros
   */
  record Jump(double[] coefficients, double noise, double zeros) {}

  /**
   * A row, counted from 1, its probability of being an outlier, and its mean response per trial.
   */
  List<String> OUTLIER_COLUMNS = List.of("index", "prob", "expected");

  /** Returns the coefficients at a step. */
  double[] coefficients(int t);

  /** Returns what the seasons add to a row besides their coefficients. */
  default double seasonalIndex(int row) {
    return 0;
  }

  /** Returns the share of structural zeros at a step. */
  default double zeroShare(int t) {
    return 0;
  }

  /** Returns the sd of one observation at a step, on the link scale, were it a large count. */
  double noise(int t);

  /** Returns the jump of a change that has this probability, and is likeliest at {@code site}. */
  Jump jump(ChangeRegions.Region region, int site, double probability);

  /** Returns the sd of how far the predictor moves in so many steps there, without any break. */
  double wander(ChangeRegions.Region region, double steps);

  /** Returns the {@link #OUTLIER_COLUMNS} of the rows that are more probably so than this. */
  default double[] outliers(double leastProbability) {
    return new double[0];
  }

  /** Takes one posterior draw's coefficients by step, and the steps that follow its breaks. */
  interface DrawVisitor {
    void visit(IntFunction<double[]> coefficients, int[] sites);
  }

  /** Visits up to so many evenly spaced draws. */
  void visitDraws(int most, DrawVisitor visitor);

  /** Whether the model's drift can stand in for a break. */
  default boolean driftCanStep() {
    return false;
  }

  /** Joins regions that the model can only have meant as one event. */
  default List<ChangeRegions.Region> tidy(List<ChangeRegions.Region> regions) {
    return regions;
  }
}
