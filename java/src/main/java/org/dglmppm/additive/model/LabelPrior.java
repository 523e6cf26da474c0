package org.dglmppm.additive.model;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.data.Steps;
import org.dglmppm.numeric.Fast;

/**
 * The prior of the labels. Breaks follow a {@link Renewal} process; each involves each track
 * independently, given that it involves at least one; and an outlier may bring another after it.
 */
public final class LabelPrior {
  public final Renewal renewal;

  /** Times the odds of the tracks involved, this is the chance of just those at a break. */
  public final double logLone;

  private final AdditiveModel model;
  private final Values values;
  private final Steps steps;
  private final List<Component> terms;
  private final double[] shares;
  private final double[] logOdds;

  // The chance that a row is an outlier, after a row that is not and after one that is.
  private final double[] outlierRates = new double[2];
  private final double[] logOutlying = new double[2];
  private final double[] logRegular = new double[2];

  public LabelPrior(AdditiveModel model, Values values) {
    this(model, values, null);
  }

  /** Reuses a renewal process, unless it is null or of other values. */
  public LabelPrior(AdditiveModel model, Values values, Renewal known) {
    this.model = model;
    this.values = values;
    steps = model.steps;
    terms = model.layout.terms();
    renewal = known != null && known.isFor(values) ? known : new Renewal(model, values);
    shares = new double[terms.size() + 1];
    logOdds = new double[shares.length];
    double none = 1;
    for (int track = 0; track < shares.length; track++) {
      double share =
          track < terms.size()
              ? terms.get(track).share()
              : values.get(AdditiveModel.VARIANCE_SHARE);
      shares[track] = Math.min(1 - 1e-9, share);
      logOdds[track] = Fast.log(shares[track] / (1 - shares[track]));
      none *= 1 - shares[track];
    }
    logLone = Fast.log(none / (1 - none));
    double rate = values.get(AdditiveModel.OUTLIER_RATE);
    for (int after = 0; after < 2; after++) {
      outlierRates[after] =
          Math.min(1 - 1e-9, rate + after * (1 - rate) * values.get(AdditiveModel.BURST));
      logOutlying[after] = Fast.log(outlierRates[after]);
      logRegular[after] = Fast.log(1 - outlierRates[after]);
    }
  }

  /** Whether other values give this same prior. */
  public boolean isFor(Values other) {
    return other == values
        || (renewal.isFor(other)
            && other.get(AdditiveModel.OUTLIER_RATE) == values.get(AdditiveModel.OUTLIER_RATE)
            && other.get(AdditiveModel.BURST) == values.get(AdditiveModel.BURST)
            && other.get(AdditiveModel.VARIANCE_SHARE) == values.get(AdditiveModel.VARIANCE_SHARE));
  }

  /** Returns the classes of a track; a change of variance has only one. */
  public static SizeMixture sizes(AdditiveModel model, int track) {
    List<Component> terms = model.layout.terms();
    if (track < terms.size()) {
      return terms.get(track).jumpSizes();
    }
    return track > terms.size() && model.isNormal()
        ? SizeMixture.NORMAL_OUTLIER
        : SizeMixture.SINGLE;
  }

  public boolean hasOutliers() {
    return outlierRates[0] > 0;
  }

  public double outlierRate(boolean afterOutlier) {
    return outlierRates[afterOutlier ? 1 : 0];
  }

  /** Returns the share of rows that are outliers in the long run. */
  public double outlierShare() {
    return outlierRates[0] / (outlierRates[0] + 1 - outlierRates[1]);
  }

  /**
   * Writes, for rows {@code from} to {@code to - 1}, the log prior odds of a new outlier there,
   * given the other rows' labels.
   */
  public void logOutlierOdds(Labels labels, int from, int to, double[] out) {
    byte[] outliers = labels.tracks[labels.outlierTrack];
    Arrays.fill(out, 0, to - from, logOutlying[0] + logRegular[1] - 2 * logRegular[0]);
    for (int t = Math.max(0, from - 1); t <= to; t++) {
      t = Math.min(labels.nextMark(t), model.nextIrregular(t));
      boolean closed = t == outliers.length || outliers[t] != 0 || !model.response.isObserved(t);
      for (int near = Math.max(from, t - 1); closed && near < Math.min(to, t + 2); near++) {
        boolean free = outliers[near] == 0 && model.response.isObserved(near);
        out[near - from] = free ? logOutlierOdds(outliers, near) : Double.NEGATIVE_INFINITY;
      }
    }
  }

  /** Returns the log prior odds that row t is an outlier, given the other rows' labels. */
  public double logOutlierOdds(byte[] outliers, int t) {

    int before = t > 0 && outliers[t - 1] != 0 ? 1 : 0;
    double odds = logOutlying[before] - logRegular[before];
    if (t + 1 == outliers.length || !model.response.isObserved(t + 1)) {
      return odds;
    }
    return odds
        + (outliers[t + 1] != 0 ? logOutlying[1] - logOutlying[0] : logRegular[1] - logRegular[0]);
  }

  /** Returns the chance that a break involves a track, were empty breaks allowed. */
  public double share(int track) {
    return shares[track];
  }

  public double logOdds(int track) {
    return logOdds[track];
  }

  /**
   * Writes, for sites {@code from} to {@code to - 1}, the log prior odds of one more jump there,
   * before the odds of its own track: 0 where there is a break already.
   */
  public void logSiteOdds(Labels labels, int from, int to, double[] out, int at) {
    int previous = labels.previousBreak(from);
    int t = from;
    while (t < to) {
      int next = labels.nextBreak(t - 1);
      int end = Math.min(to, next);
      logSplitOdds(previous, next, t, end, out, at - from);
      if (next < to) {
        out[at + next - from] = 0;
      }
      previous = next;
      t = next + 1;
    }
  }

  private void logSplitOdds(int from, int to, int first, int last, double[] out, int at) {
    if (steps.isPlain()) {
      renewal.logSplitOdds(from, to, steps.count(), first, last, logLone, out, at);
      return;
    }
    Arrays.fill(out, at + first, at + last, Double.NEGATIVE_INFINITY);
    int low = steps.of(first - 1) + 1;
    double[] odds = new double[steps.of(last - 1) + 1 - low];
    renewal.logSplitOdds(
        steps.of(from), steps.of(to), steps.count(), low, low + odds.length, logLone, odds, -low);
    for (int i = 0; i < odds.length; i++) {
      out[at + steps.first(low + i)] = odds[i];
    }
  }

  /** No block can end inside a step. */
  private double logBlock(int from, int to) {
    return steps.starts(to)
        ? renewal.logBlock(steps.of(from), steps.of(to), steps.count())
        : Double.NEGATIVE_INFINITY;
  }

  /** Returns the part of the log prior that depends on rows {@code from} to {@code to - 1}. */
  public double logLocal(Labels labels, int from, int to) {
    int n = model.length();
    SizeMixture outliers = sizes(model, labels.outlierTrack);
    int previous = labels.previousBreak(from);
    double total = 0;
    for (int t = labels.nextBreak(from - 1); t < to; t = labels.nextBreak(t)) {
      total += logBlock(previous, t) + logTracks(labels, t);
      previous = t;
    }
    byte[] marks = labels.tracks[labels.outlierTrack];
    for (int t = from; t <= to && t < n; t++) {
      int before = t > 0 && marks[t - 1] != 0 ? 1 : 0;
      if (marks[t] != 0) {
        total += logOutlying[before] - logRegular[0] + outliers.logProbability(marks[t]);
      } else if (before == 1 && model.response.isObserved(t)) {
        total += logRegular[1] - logRegular[0];
      }
    }
    return total + logBlock(previous, labels.nextBreak(to - 1));
  }

  private double logTracks(Labels labels, int site) {
    double total = logLone;
    for (int track = 0; track < shares.length; track++) {
      int size = labels.tracks[track][site];
      total += size == 0 ? 0 : logOdds[track] + sizes(model, track).logProbability(size);
    }
    return total;
  }

  /** Returns the log prior of all the jumps. */
  public double logJumps(Labels labels) {
    int[] sites = labels.breaks();
    double total = renewal.logPartition(steps.ofAll(sites), steps.count());
    for (int site : sites) {
      total += logTracks(labels, site);
    }
    return total;
  }

  /** Counts the rows with a response: [after an outlier or not][outlier or not]. */
  public static int[][] countOutliers(AdditiveModel model, Labels labels) {
    int[][] counts = new int[2][2];
    byte[] marks = labels.tracks[labels.outlierTrack];
    for (int t : labels.marked(labels.outlierTrack)) {
      counts[t > 0 && marks[t - 1] != 0 ? 1 : 0][1]++;
      boolean ends = t + 1 < marks.length && marks[t + 1] == 0 && model.response.isObserved(t + 1);
      counts[1][0] += ends ? 1 : 0;
    }
    counts[0][0] = model.response.observed - counts[0][1] - counts[1][1] - counts[1][0];
    return counts;
  }

  /** Returns the part that the shares of the tracks and the rates of outliers govern. */
  public double logMarks(Labels labels, int[][] outliers) {
    int changes = labels.count(labels.varianceTrack);
    double total = labels.breakCount() == 0 ? 0 : labels.breakCount() * logLone;
    for (int after = 0; after < 2; after++) {
      total += outliers[after][0] * logRegular[after];
      total += outliers[after][1] == 0 ? 0 : outliers[after][1] * logOutlying[after];
    }
    return total + (changes == 0 ? 0 : changes * logOdds[labels.varianceTrack]);
  }

  /** Draws the class of each track's jump at a break, the variance's last. */
  public void drawBreak(int[] sizes, SplittableRandom random) {
    boolean empty = true;
    for (int track = 0; track < shares.length; track++) {
      double noneLater = 1;
      for (int later = track; empty && later < shares.length; later++) {
        noneLater *= 1 - shares[later];
      }
      boolean jumps = random.nextDouble() * (empty ? 1 - noneLater : 1) < shares[track];
      sizes[track] = jumps ? sizes(model, track).drawClass(random) : 0;
      empty &= !jumps;
    }
  }
}
