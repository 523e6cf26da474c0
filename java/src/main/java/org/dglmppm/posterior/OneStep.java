package org.dglmppm.posterior;

import java.util.List;
import java.util.stream.Stream;
import org.dglmppm.data.Series;

/** The table of each row's forecast from the steps before its own. */
public final class OneStep {
  /**
   * Those of {@link Predictive}, and the log predictive density of the row's response. A step of
   * several rows has their joint one in its last row that has a response.
   */
  public static final List<String> COLUMNS =
      Stream.concat(Predictive.COLUMNS.stream(), Stream.of("log_score")).toList();

  private OneStep() {}

  /** Writes a step's score into the last column of a table by rows, and NaN in its other rows. */
  public static void putScore(Series series, int step, double score, double[] out, int width) {
    double left = score;
    for (int t = series.steps().first(step + 1) - 1; t >= series.steps().first(step); t--) {
      boolean seen = !Double.isNaN(series.y()[t]);
      out[(t + 1) * width - 1] = seen ? left : Double.NaN;
      left = seen ? Double.NaN : left;
    }
  }
}
