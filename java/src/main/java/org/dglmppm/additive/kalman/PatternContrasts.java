package org.dglmppm.additive.kalman;

import org.dglmppm.numeric.Fast;

/**
 * Scores a jump of covariates that repeat at every row, at a cost that does not grow with the
 * coefficients. It treats each pattern's mean before and after as a contrast of its own, which for
 * a season is nearly right. A shift of the whole path leaves the scores as they are.
 */
final class PatternContrasts {
  private PatternContrasts() {}

  /** Writes the rough log Bayes factors of a jump in columns {@code from} to {@code to - 1}. */
  static void scan(PatternRows rows, int from, int to, double variance, double[] out) {
    int count = rows.covariates.length;
    double[] spreads = new double[count];
    for (int p = 0; p < count; p++) {
      for (int j = from; j < to; j++) {
        spreads[p] += variance * rows.covariates[p][j] * rows.covariates[p][j];
      }
    }
    double[] weights = new double[count];
    double[] means = new double[count];
    for (int t = 0; t < out.length; t++) {
      weights[rows.ofRow[t]] += rows.precisions[t];
      means[rows.ofRow[t]] += rows.precisions[t] * rows.residuals[t];
    }
    double[] inverses = new double[count];
    for (int p = 0; p < count; p++) {
      inverses[p] = weights[p] > 0 ? 1 / weights[p] : 0;
      means[p] *= inverses[p];
    }
    // This turns the precision of an innovation into that of the noise.
    double share = 1 - rows.rho * rows.rho;
    double[] passed = new double[count];
    double[] sums = new double[count];
    double[] gains = new double[count];
    double total = 0;
    for (int t = 0; t < out.length; t++) {
      out[t] = total;
      int p = rows.ofRow[t];
      passed[p] += rows.precisions[t];
      sums[p] += share * rows.precisions[t] * (rows.residuals[t] - means[p]);
      double curvature = share * passed[p] * (weights[p] - passed[p]) * inverses[p];
      double spread = 1 + spreads[p] * curvature;
      double gain = 0.5 * (spreads[p] * sums[p] * sums[p] / spread - Fast.log(spread));
      total += gain - gains[p];
      gains[p] = gain;
    }
  }
}
