package org.dglmppm.additive.mcmc.moves.noise;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.dglmppm.additive.mcmc.moves.noise.Residuals.Guess;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Rough;

/**
 * Guides proposals for the variance of noise with outliers. A row's log-likelihood depends only on
 * the log of its square over the variance, so it is looked up in a table of that.
 */
final class RoughVariances {
  /** Logs are counted in bins, this many to the unit. */
  private static final int BINS = 8;

  /** Beyond this many bins either way, a row says nothing more of the variance. */
  private static final int REACH = 12 * BINS;

  private static final int MISSING = Integer.MIN_VALUE;

  /** A row of plain noise has 0.5; a stretch that shows much less is not near its peak. */
  private static final double LEAST_INFORMATION = 0.15;

  /** Roughly that of the prior of a change. */
  private static final double PRIOR_INFORMATION = 0.25;

  /** The mean of the log of a squared standard normal. */
  private static final double MEAN_LOG_SQUARE = -1.27;

  // Up to a factor, the density of that log in each bin, and an outlier's.
  private static final double[] REGULAR = tabulate(half -> Math.exp(-half));
  private static final double[] OUTLYING = tabulate(NormalOutliers::density);

  private final double[] table = new double[REGULAR.length];
  private final int[] bins;

  /** The least variance, from which bins are counted. */
  private double floor;

  // Over some rows: their number, and what they gain at a variance one span higher and lower.
  private int count;
  private double higher;
  private double lower;

  RoughVariances(int rows) {
    bins = new int[rows];
  }

  private static double[] tabulate(DoubleUnaryOperator density) {
    return IntStream.rangeClosed(-REACH, REACH)
        .mapToDouble(bin -> 0.5 * Math.exp((double) bin / BINS))
        .map(half -> Math.sqrt(half) * density.applyAsDouble(half))
        .toArray();
  }

  /** Takes the rows' squares, NaN where missing, the least variance, and the share of outliers. */
  void read(double[] squares, double least, double share) {
    floor = least;
    for (int i = 0; i < table.length; i++) {
      table[i] = Fast.log((1 - share) * REGULAR[i] + share * OUTLYING[i]);
    }
    for (int t = 0; t < bins.length; t++) {
      // Counting from the least variance keeps every draw free of the response's unit.
      double log = Rough.log(squares[t] / floor + 0.3) + 0.04;
      bins[t] = Double.isNaN(squares[t]) ? MISSING : (int) Math.rint(BINS * log);
    }
  }

  private double at(int bin) {
    return table[Math.max(-REACH, Math.min(REACH, bin)) + REACH];
  }

  private void clear() {
    count = 0;
    higher = 0;
    lower = 0;
  }

  private void add(int from, int to, int centre, int span) {
    for (int t = from; t < to; t++) {
      if (bins[t] != MISSING) {
        double here = at(bins[t] - centre);
        higher += at(bins[t] - centre - span) - here;
        lower += at(bins[t] - centre + span) - here;
        count++;
      }
    }
  }

  /** Returns the information in so many rows whose log-likelihood shows this curvature. */
  private static double information(int rows, double shown) {
    return PRIOR_INFORMATION
        + (shown > LEAST_INFORMATION * rows ? shown : LEAST_INFORMATION * rows);
  }

  /** Returns the mean bin of a stretch, or of all rows if it has none. */
  private double meanBin(int from, int to) {
    long sum = 0;
    int seen = 0;
    for (int t = from; t < to; t++) {
      sum += bins[t] == MISSING ? 0 : bins[t];
      seen += bins[t] == MISSING ? 0 : 1;
    }
    return seen > 0 ? (double) sum / seen : to - from < bins.length ? meanBin(0, bins.length) : 0;
  }

  /** Climbs by Newton's method from the mean log, which a few outliers hardly move. */
  Guess guess(int from, int to) {
    double span = 2.0 / BINS;
    double peak = meanBin(from, to) / BINS - MEAN_LOG_SQUARE;
    double information = 0;
    double step = Double.POSITIVE_INFINITY;
    for (int round = 0; round < 3 && Math.abs(step) > span; round++) {
      int centre = (int) Math.rint(BINS * peak);
      clear();
      add(from, to, centre, 2);
      information = information(count, -(higher + lower) / (span * span));
      step = Math.max(-1, Math.min(1, (higher - lower) / (2 * span) / information));
      peak = (double) centre / BINS + step;
    }
    return Guess.near(peak + Fast.log(floor), Math.sqrt(1.2 / information + 1e-3), count, floor);
  }

  /** Returns the log of the rows' likelihood integrated over the log variance, less a constant. */
  private static double logMarginal(int rows, double gainAbove, double gainBelow) {
    double slope = 0.5 * (gainAbove - gainBelow);
    double information = information(rows, -(gainAbove + gainBelow));
    return 0.5 * (slope * slope / information - Rough.log(information));
  }

  /** Does as {@link Residuals#logSplitGains} does. */
  void logSplitGains(int from, int to, int[] sites, int offered, double[] out) {
    int centre = (int) Math.rint(BINS * (guess(from, to).centre() - Fast.log(floor)));
    clear();
    add(from, to, centre, BINS);
    double whole = logMarginal(count, higher, lower) - 0.5 * Math.log(2 * Math.PI);
    int allCount = count;
    double allHigher = higher;
    double allLower = lower;
    clear();
    for (int i = 0; i < offered; i++) {
      add(i == 0 ? from : sites[i - 1], sites[i], centre, BINS);
      out[i] =
          logMarginal(count, higher, lower)
              + logMarginal(allCount - count, allHigher - higher, allLower - lower)
              - whole;
    }
  }
}
