package org.dglmppm.posterior;

import java.util.Arrays;
import java.util.List;

/** The summary of one row's predictive distribution. */
public final class Predictive {
  /** The numbers reported for each row. */
  public static final List<String> COLUMNS = List.of("mean", "median", "lower", "upper");

  private Predictive() {}

  /** Writes the {@link #COLUMNS}, sorting the sample. Order statistics keep counts whole. */
  public static void write(double mean, double[] sample, double level, double[] out, int at) {
    Arrays.sort(sample);
    int tail = (int) ((1 - level) / 2 * sample.length);
    out[at] = mean;
    out[at + 1] = sample[sample.length / 2];
    out[at + 2] = sample[tail];
    out[at + 3] = sample[sample.length - 1 - tail];
  }
}
