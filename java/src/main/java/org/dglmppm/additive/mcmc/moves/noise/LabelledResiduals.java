package org.dglmppm.additive.mcmc.moves.noise;

import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.numeric.Fast;

/** Residuals given the outliers' labels, which makes them sums of squares. */
final class LabelledResiduals extends Residuals {
  /** A stretch's sum of squares, and how many there are in it. */
  private record Sums(double squares, int count) {}

  private final double[] squares;
  private final int[] counts;

  /** The log of 1, 2, 3, ..., as far as any stretch can count. */
  private final double[] logs;

  LabelledResiduals(ChainState state) {
    super(state);
    int n = state.model.length();
    squares = new double[n];
    counts = new int[n];
    logs = new double[2 * n + 1];
    for (int i = 0; i < logs.length; i++) {
      logs[i] = Fast.log(i + 1.0);
    }
  }

  /** Autocorrelated noise tells of the variance through its innovations. */
  @Override
  void read(LabelPrior prior) {
    floor = state.values.floor;
    double rho = state.values.ownCorrelation;
    int d = state.model.layout.dimension();
    for (int t = 0; t < squares.length; t++) {
      squares[t] = 0;
      counts[t] = 0;
      if (rho > 0) {
        double noise = state.path[t * d + Layout.NOISE];
        double carry = t == 0 ? 0 : state.values.into(t).carry[Layout.NOISE];
        double step = t == 0 ? noise : noise - carry * state.path[(t - 1) * d + Layout.NOISE];
        squares[t] = step * step / (1 - carry * carry);
        counts[t] = 1;
      }
      double error = error(t);
      if (!Double.isNaN(error) && (rho == 0 || outliers[t] != 0)) {
        double sd = SizeMixture.NORMAL_OUTLIER.sd(outliers[t]);
        squares[t] += error * error / (sd * sd + (rho == 0 ? 1 : 0));
        counts[t]++;
      }
    }
  }

  /** These are taken afresh: differences of running totals would lose a quiet stretch's digits. */
  private Sums sums(int from, int to) {
    double sum = 0;
    int count = 0;
    for (int t = from; t < to; t++) {
      sum += squares[t];
      count += counts[t];
    }
    return new Sums(sum, count);
  }

  @Override
  double logLikelihood(int from, int middle, int to, double left, double right) {
    return logLikelihood(sums(from, middle), left) + logLikelihood(sums(middle, to), right);
  }

  private double logLikelihood(Sums sums, double logVariance) {
    double variance = variance(logVariance);
    return -0.5 * (sums.count * Math.log(variance) + sums.squares / variance);
  }

  /** Returns the log-likelihood integrated over the log variance, by Laplace's method. */
  private double logMarginal(double sum, int count) {
    double least = floor * count;
    double fit =
        count == 0
            ? 0
            : sum > least
                ? count * (Fast.log(sum) - logs[count - 1] + 1)
                : count * Fast.log(floor) + sum / floor;
    return -0.5 * (fit + logs[count]);
  }

  @Override
  void logSplitGains(int from, int to, int[] sites, int offered, double[] out) {
    double sum = 0;
    int count = 0;
    int t = to;
    for (int i = offered - 1; i >= 0; i--) {
      for (; t > sites[i]; t--) {
        sum += squares[t - 1];
        count += counts[t - 1];
      }
      out[i] = logMarginal(sum, count);
    }
    Sums head = sums(from, t);
    double whole =
        logMarginal(sum + head.squares, count + head.count) - 0.5 * Math.log(4 * Math.PI);
    sum = 0;
    count = 0;
    t = from;
    for (int i = 0; i < offered; i++) {
      for (; t < sites[i]; t++) {
        sum += squares[t];
        count += counts[t];
      }
      out[i] += logMarginal(sum, count) - whole;
    }
  }

  @Override
  Guess guess(int from, int to) {
    Sums sums = sums(from, to);
    int count = sums.count;
    // A stretch with no residuals of its own borrows those of the whole series.
    double mean = count > 0 ? sums.squares / count : sums(0, counts.length).squares / counts.length;
    return Guess.near(
        Fast.log(Math.max(floor, mean)), Math.sqrt(2.4 / (count + 0.5)), count, floor);
  }
}
