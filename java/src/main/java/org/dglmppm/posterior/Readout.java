package org.dglmppm.posterior;

import java.util.Arrays;
import org.dglmppm.data.Series;

/** The quantities to summarise at each row, each a weighted sum of the coefficients. */
public sealed interface Readout {
  int count();

  /** Writes an output's weight on each design column. */
  void weights(int t, int output, double[] out);

  /** Whether an output is all that the term with this column adds to the predictor. */
  default boolean isEffectOf(int output, int column) {
    return false;
  }

  /** Each coefficient in turn. */
  record Coefficients(int count) implements Readout {
    @Override
    public void weights(int t, int output, double[] out) {
      Arrays.fill(out, 0);
      out[output] = 1;
    }
  }

  /**
   * Parts that add up to the predictor, less its offset. Part 0 is the predictor at typical
   * covariates, and each other is what a group of columns adds to that. The slope, whose column is
   * empty, stands for itself.
   *
   * @param groups each column's part
   * @param typical each column's typical value
   * @param slope the slope's column, or -1
   */
  record Parts(Series series, int[] groups, double[] typical, int slope) implements Readout {
    @Override
    public int count() {
      return Arrays.stream(groups).max().orElse(0) + 1;
    }

    @Override
    public boolean isEffectOf(int output, int column) {
      return groups[column] == output;
    }

    @Override
    public void weights(int t, int output, double[] out) {
      for (int j = 0; j < out.length; j++) {
        double added = j == slope ? 1 : series.covariate(t, j, out.length) - typical[j];
        out[j] = output == 0 ? typical[j] : groups[j] == output ? added : 0;
      }
    }
  }
}
