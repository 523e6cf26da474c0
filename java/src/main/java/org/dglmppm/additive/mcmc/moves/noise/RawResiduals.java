package org.dglmppm.additive.mcmc.moves.noise;

import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.numeric.Fast;

/**
 * Residuals of white noise with the outliers' labels summed out. Given those labels, a noisy
 * stretch that is all outliers could never become one of larger variance, or the reverse.
 */
final class RawResiduals extends Residuals {
  private final SplittableRandom random;
  private final RoughVariances rough;

  /** NaN where there is no response. */
  private final double[] squares;

  // Each row's weights as no outlier and as one, given the rows up to it, in a unit of its own.
  private final double[] regulars;
  private final double[] outlyings;

  private double fresh;
  private double again;

  RawResiduals(ChainState state, SplittableRandom random) {
    super(state);
    this.random = random;
    int n = state.model.length();
    rough = new RoughVariances(n);
    squares = new double[n];
    regulars = new double[n];
    outlyings = new double[n];
  }

  @Override
  void read(LabelPrior prior) {
    floor = state.values.floor;
    fresh = prior.outlierRate(false);
    again = prior.outlierRate(true);
    for (int t = 0; t < squares.length; t++) {
      squares[t] = error(t) * error(t);
    }
    rough.read(squares, floor, prior.outlierShare());
  }

  /**
   * Returns the chance of row t's label after a row that is an outlier or not; 1 if it has none.
   */
  private double chanceOfLabel(int t, boolean afterOutlier) {
    if (t == squares.length || Double.isNaN(squares[t])) {
      return 1;
    }
    double rate = afterOutlier ? again : fresh;
    return outliers[t] != 0 ? rate : 1 - rate;
  }

  @Override
  double logLikelihood(int from, int middle, int to, double left, double right) {
    double outlying = from > 0 && outliers[from - 1] != 0 ? 1 : 0;
    double total = filter(from, middle, variance(left), 1 - outlying, outlying);
    total += filter(middle, to, variance(right), regulars[middle - 1], outlyings[middle - 1]);
    return total
        + Fast.log(
            outlyings[to - 1] * chanceOfLabel(to, true)
                + regulars[to - 1] * chanceOfLabel(to, false));
  }

  /** Fills in the weights from those of the row before, and returns the log of their last unit. */
  private double filter(int from, int to, double variance, double regular, double outlying) {
    double halfPrecision = 0.5 / variance;
    double total = 0;
    int seen = 0;
    for (int t = from; t < to; t++) {
      double half = squares[t] * halfPrecision;
      if (Double.isNaN(half)) {
        regular += outlying;
        outlying = 0;
      } else {
        double next = (regular * fresh + outlying * again) * NormalOutliers.density(half);
        regular = regular * (1 - fresh) + outlying * (1 - again);
        regular *= half > 300 ? 0 : Fast.exp(-half);
        outlying = next;
        seen++;
      }
      double sum = regular + outlying;
      if (sum < 1e-100) {
        total += Fast.log(sum);
        regular /= sum;
        outlying /= sum;
      }
      regulars[t] = regular;
      outlyings[t] = outlying;
    }
    return total - 0.5 * seen * Fast.log(variance);
  }

  @Override
  void accept(int from, int middle, int to, double left, double right) {
    redraw(middle, to, variance(right));
    redraw(from, middle, variance(left));
  }

  private void redraw(int from, int to, double variance) {
    for (int t = to - 1; t >= from; t--) {
      double outlying = outlyings[t] * chanceOfLabel(t + 1, true);
      double regular = regulars[t] * chanceOfLabel(t + 1, false);
      if (random.nextDouble() * (outlying + regular) < outlying) {
        double half = 0.5 * squares[t] / variance;
        state.labels.set(state.labels.outlierTrack, t, NormalOutliers.drawClass(half, random));
      } else if (outliers[t] != 0) {
        state.labels.set(state.labels.outlierTrack, t, 0);
      }
    }
  }

  @Override
  void logSplitGains(int from, int to, int[] sites, int count, double[] out) {
    rough.logSplitGains(from, to, sites, count, out);
  }

  @Override
  Guess guess(int from, int to) {
    return rough.guess(from, to);
  }
}
