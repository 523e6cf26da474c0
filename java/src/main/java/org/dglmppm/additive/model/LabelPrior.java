package org.dglmppm.additive.model;

import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;

/**
 * The prior of the labels. Breaks follow a {@link Renewal} process; each involves each track
 * independently, given that it involves at least one; and outliers are independent.
 */
public final class LabelPrior {
  public final Renewal renewal;

  /** The log odds that a row is an outlier. */
  public final double outlierLogOdds;

  /** Times the odds of the tracks involved, this is the chance of just those at a break. */
  public final double logLone;

  private final AdditiveModel model;
  private final List<Term> terms;
  private final double[] shares;
  private final double[] logOdds;
  private final double outlierRate;

  public LabelPrior(AdditiveModel model, Values values) {
    this.model = model;
    terms = model.layout.terms();
    renewal = new Renewal(model, values);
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
    outlierRate = Math.min(1 - 1e-9, values.get(AdditiveModel.OUTLIER_RATE));
    outlierLogOdds = Fast.log(outlierRate / (1 - outlierRate));
  }

  /** Returns the classes of a track; a change of variance has only one. */
  public static Ladder ladder(AdditiveModel model, int track) {
    List<Term> terms = model.layout.terms();
    if (track < terms.size()) {
      return Ladder.of(terms.get(track));
    }
    return track > terms.size() && model.isNormal() ? Ladder.NORMAL_OUTLIER : Ladder.SINGLE;
  }

  public double outlierRate() {
    return outlierRate;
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
      renewal.logSplitOdds(previous, next, model.length(), t, end, logLone, out, at - from);
      if (next < to) {
        out[at + next - from] = 0;
      }
      previous = next;
      t = next + 1;
    }
  }

  /** Returns the part of the log prior that depends on rows {@code from} to {@code to - 1}. */
  public double logLocal(Labels labels, int from, int to) {
    int n = model.length();
    Ladder outliers = ladder(model, labels.outlierTrack);
    int previous = labels.previousBreak(from);
    double total = 0;
    for (int t = from; t < to; t++) {
      if (labels.jumps[t] > 0) {
        total += renewal.logBlock(previous, t, n) + logTracks(labels, t);
        previous = t;
      }
      int size = labels.tracks[labels.outlierTrack][t];
      total += size == 0 ? 0 : outlierLogOdds + outliers.logProbability(size);
    }
    return total + renewal.logBlock(previous, labels.nextBreak(to - 1), n);
  }

  private double logTracks(Labels labels, int site) {
    double total = logLone;
    for (int track = 0; track < shares.length; track++) {
      int size = labels.tracks[track][site];
      total += size == 0 ? 0 : logOdds[track] + ladder(model, track).logProbability(size);
    }
    return total;
  }

  /** Returns the log prior of all the jumps. */
  public double logJumps(Labels labels) {
    int[] sites = labels.breaks();
    double total = logBreaks(sites);
    for (int site : sites) {
      total += logTracks(labels, site);
    }
    return total;
  }

  /** Returns the part of the log prior that the rate and regularity of breaks govern. */
  public double logBreaks(int[] sites) {
    return renewal.logPartition(sites, model.length());
  }

  /** Returns the part that the shares of the tracks and the rate of outliers govern. */
  public double logMarks(Labels labels) {
    int changes = labels.count(labels.varianceTrack);
    int outliers = labels.count(labels.outlierTrack);
    return (labels.breakCount() == 0 ? 0 : labels.breakCount() * logLone)
        + (changes == 0 ? 0 : changes * logOdds[labels.varianceTrack])
        + (outliers == 0 ? 0 : outliers * outlierLogOdds)
        + model.response.observed * Fast.log(1 - outlierRate);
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
      sizes[track] = jumps ? ladder(model, track).drawClass(random) : 0;
      empty &= !jumps;
    }
  }
}
