package org.dglmppm.inference;

import java.util.BitSet;
import java.util.SortedMap;
import java.util.SplittableRandom;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.Mixture;

/** A model's online state. Rows and steps are those of the model's own series. */
public interface OnlineModel {
  /** The most recent rows of which {@link #outliers} tells. Their bits fit a stored double. */
  int REMEMBERED = 50;

  /** Returns the mean response in each of the rows that starting has already taken in. */
  double[] fitted();

  /**
   * Returns the steps of any episodes in those rows that are at least so probable, and no longer.
   */
  default BitSet episodeSteps(double leastProbability, int longest, Monitor monitor) {
    return new BitSet();
  }

  int steps();

  /** Takes in a step, and returns its log predictive density. */
  double advance(int step);

  double[] store();

  /** Takes one simulated response. */
  interface Sink {
    void accept(int draw, int row, double response);
  }

  /** Simulates so many times some rows of the next step, if it has no break and no outlier. */
  void drawOrdinary(int[] rows, int count, SplittableRandom random, Sink sink);

  /** Returns the probability of each age of the current block. */
  SortedMap<Integer, Double> ages();

  /** Returns the {@link Mixture#COLUMNS} of the mean response in a row of the last step. */
  double[] level(int row, double probability);

  /**
   * Returns the mean response in such a row, so many before the last, had it been an outlier, or
   * NaN.
   */
  double expected(int row, int back);

  /** Returns the probability of being an outlier for each recent row, the last first. */
  double[] outliers();

  Forecast forecast(Forecast.Options options, SplittableRandom random, Monitor monitor);
}
