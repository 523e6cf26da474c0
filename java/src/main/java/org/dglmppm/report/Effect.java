package org.dglmppm.report;

import java.util.stream.IntStream;
import org.dglmppm.data.Series;
import org.dglmppm.model.Model;

/**
 * What a change's jump does to the rows around it.
 *
 * @param size the mean change in the mean response
 * @param impact its root mean square with any change of slope carried ahead, or the change in the
 *     noise's sd if that is more
 * @param strength the same on the link scale
 * @param kind what dominates: 0 level, 1 slope, 2 variance, 3 season, 4 other coefficients, 5 the
 *     share of structural zeros
 * @param slopeChange NaN if the model has no slope
 */
record Effect(double size, double impact, double strength, int kind, double slopeChange) {
  private static final int COEFFICIENTS = 4;

  /** Enough rows of a long stretch to average over. */
  private static final int MOST_ROWS = 1000;

  /**
   * Measures a change over steps {@code from} to {@code to - 1}.
   *
   * @param before the coefficients just before it
   * @param ahead the time over which a change of slope is carried
   */
  static Effect of(
      Model model, Design design, Change change, double[] before, int from, int to, double ahead) {
    Series series = model.series();
    int[] rows = rows(series, from, to);
    double[] jump = change.jump().coefficients();
    int slope = model.state().slope();
    double slopeChange = slope < 0 ? 0 : jump[slope];
    double size = 0;
    double impact = 0;
    double strength = 0;
    double shift = 0;
    double season = 0;
    double others = 0;
    for (int i = 0; i < rows.length; i++) {
      int t = rows[i];
      double eta = design.offset(t) + design.season(t, before) + design.sum(t, before, false);
      double seasonal = design.sum(t, jump, true);
      double rest = design.sum(t, jump, false);
      double carried = seasonal + rest + slopeChange * ahead * (i + 0.5) / rows.length;
      double old = model.family().inverseLink(eta);
      size += (model.family().inverseLink(eta + seasonal + rest) - old) / rows.length;
      impact += Math.pow(model.family().inverseLink(eta + carried) - old, 2) / rows.length;
      strength += carried * carried / rows.length;
      shift += rest / rows.length;
      others += rest * rest / rows.length;
      season += seasonal * seasonal / rows.length;
    }
    double noise = Math.abs(change.jump().noise());
    double[] parts = {
      Math.abs(shift - change.jump().zeros()),
      Math.abs(slopeChange) * ahead / Math.sqrt(3),
      noise,
      Math.sqrt(season),
      Math.sqrt(Math.max(0, others - shift * shift)),
      Math.abs(change.jump().zeros())
    };
    int largest = 0;
    for (int part = 1; part < parts.length; part++) {
      largest = parts[part] > parts[largest] ? part : largest;
    }
    return new Effect(
        size,
        Math.max(Math.sqrt(impact), noise),
        Math.max(Math.sqrt(strength), noise),
        largest == 0 && model.state().level() < 0 ? COEFFICIENTS : largest,
        slope < 0 ? Double.NaN : slopeChange);
  }

  /** Rows without a response may have no covariates either, so they count only if all are so. */
  static int[] rows(Series series, int firstStep, int endStep) {
    int from = series.steps().first(firstStep);
    int to = series.steps().first(endStep);
    int[] seen = IntStream.range(from, to).filter(t -> !Double.isNaN(series.y()[t])).toArray();
    int[] all = seen.length > 0 ? seen : IntStream.range(from, to).toArray();
    int count = Math.min(MOST_ROWS, all.length);
    return IntStream.range(0, count).map(i -> all[(int) ((long) i * all.length / count)]).toArray();
  }
}
