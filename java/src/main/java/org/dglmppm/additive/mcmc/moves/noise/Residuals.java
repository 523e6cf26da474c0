package org.dglmppm.additive.mcmc.moves.noise;

import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.data.Series;
import org.dglmppm.numeric.Fast;

/** What a path's residuals say of the Normal noise's log variance in any stretch of rows. */
abstract class Residuals {
  /** A proposal for a stretch's log variance. */
  record Guess(double centre, double sd, double wideShare) {
    /** Covers a thousandfold change of variance. */
    private static final double WIDE_SD = 3;

    /** The likelihood is flat below the floor, and skewed on few rows: those need more width. */
    static Guess near(double centre, double sd, int count, double floor) {
      boolean clear = count >= 10 && centre > Fast.log(floor) + 1;
      return new Guess(centre, sd, clear ? 0.02 : 0.15);
    }

    double draw(SplittableRandom random) {
      return centre + (random.nextDouble() < wideShare ? WIDE_SD : sd) * random.nextGaussian();
    }

    double logDensity(double logVariance) {
      double gap = logVariance - centre;
      return Math.log(
          (1 - wideShare) * normal(gap, sd) + wideShare * normal(gap, WIDE_SD) + 1e-300);
    }

    private static double normal(double gap, double sd) {
      return Math.exp(-0.5 * gap * gap / (sd * sd)) / (sd * Math.sqrt(2 * Math.PI));
    }
  }

  final ChainState state;
  final byte[] outliers;

  /** The least variance. */
  double floor;

  Residuals(ChainState state) {
    this.state = state;
    outliers = state.labels.tracks[state.labels.outlierTrack];
  }

  /** Takes the residuals from the state as it now is. */
  abstract void read(LabelPrior prior);

  /** Takes the log variances before and from {@code middle}; the result is up to a constant. */
  abstract double logLikelihood(int from, int middle, int to, double left, double right);

  /**
   * Writes, for the first {@code count} of these sites in a stretch, roughly what a second variance
   * from there would gain.
   */
  abstract void logSplitGains(int from, int to, int[] sites, int count, double[] out);

  abstract Guess guess(int from, int to);

  /** Redraws whatever was summed out, once the log variances last scored have been accepted. */
  void accept(int from, int middle, int to, double left, double right) {}

  /** Returns a row's residual on the scale of one observation. */
  final double error(int t) {
    Series series = state.model.series;
    double error = series.y()[t] - state.predictors[t];
    return series.weights().length == 0 ? error : error * Math.sqrt(series.weights()[t]);
  }

  final double variance(double logVariance) {
    return Math.max(floor, Math.exp(logVariance));
  }
}
