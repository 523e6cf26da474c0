package org.dglmppm.posterior;

import java.util.List;

/**
 * Simulated futures.
 *
 * @param summary the columns of {@link Predictive} for each row
 * @param fan more percentiles for each row, for plots
 * @param paths the responses, row after row; empty unless asked for
 */
public record Forecast(double[] summary, double[] fan, double[] paths) {
  /** The percentiles in a row of {@link #fan}. */
  public static final List<Integer> FAN = List.of(10, 25, 75, 90);

  /**
   * What to simulate.
   *
   * @param logUnit if a Normal response is a logarithm, that of e in its base; otherwise 0
   */
  public record Options(
      int paths, double level, boolean futureBreaks, boolean keepPaths, double logUnit) {}

  /** Returns a forecast for {@link #put} to fill. */
  public static Forecast blank(int rows, Options options) {
    return new Forecast(
        new double[rows * Predictive.COLUMNS.size()],
        new double[rows * FAN.size()],
        new double[options.keepPaths ? rows * options.paths : 0]);
  }

  /** Fills in one row from each path's response, and leaves those sorted. */
  public void put(int row, double mean, double[] responses, double level) {
    if (paths.length > 0) {
      System.arraycopy(responses, 0, paths, row * responses.length, responses.length);
    }
    Predictive.write(mean, responses, level, summary, row * Predictive.COLUMNS.size());
    for (int i = 0; i < FAN.size(); i++) {
      fan[row * FAN.size() + i] = responses[(int) (FAN.get(i) / 100.0 * responses.length)];
    }
  }
}
