package org.dglmppm.additive.model;

import java.util.Arrays;
import org.dglmppm.numeric.SparseSet;

/**
 * What happened at each row: the size class of each term's jump into it, whether the variance
 * changed, and whether it is an outlier. Each is a track of classes, 0 for nothing. A row with any
 * jump follows a break. Given its labels, the model is a plain state-space model.
 */
public final class Labels {
  /** The track of variance changes; those of the terms come before it. */
  public final int varianceTrack;

  public final int outlierTrack;
  public final byte[][] tracks;

  /** The number of tracks that jump into each row. */
  public final byte[] jumps;

  /** Each row's noise variance, or odds of a structural zero, over the first's; empty if fixed. */
  public final double[] scale;

  private final SparseSet breaks;

  /** The rows with a jump or an outlier. */
  private final SparseSet marks;

  private final int[] counts;
  private final long[] hashes;

  /** Starts with no jumps or outliers, not even at known breaks. */
  public Labels(AdditiveModel model) {
    int n = model.length();
    varianceTrack = model.layout.terms().size();
    outlierTrack = varianceTrack + 1;
    tracks = new byte[outlierTrack + 1][n];
    jumps = new byte[n];
    breaks = new SparseSet(n);
    marks = new SparseSet(n);
    counts = new int[tracks.length];
    hashes = new long[tracks.length];
    scale = new double[model.isOff(AdditiveModel.VARIANCE_SHARE) ? 0 : n];
    Arrays.fill(scale, 1);
  }

  public double scaleAt(int t) {
    return scale.length == 0 ? 1 : scale[t];
  }

  public void set(int track, int t, int size) {
    int gained = Integer.signum(size) - Integer.signum(tracks[track][t]);
    hashes[track] ^= hash(track, t, tracks[track][t]) ^ hash(track, t, size);
    tracks[track][t] = (byte) size;
    counts[track] += gained;
    if (gained != 0 && track != outlierTrack) {
      jumps[t] += (byte) gained;
      breaks.set(t, jumps[t] > 0);
    }
    if (gained != 0) {
      marks.set(t, jumps[t] > 0 || tracks[outlierTrack][t] != 0);
    }
  }

  private static long hash(int track, int t, int size) {
    return size == 0 ? 0 : scramble(((long) t << 16) + (track << 8) + size);
  }

  /** The finaliser of SplitMix64. */
  private static long scramble(long value) {
    long bits = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
    bits = (bits ^ (bits >>> 27)) * 0x94D049BB133111EBL;
    return bits ^ (bits >>> 31);
  }

  /** Returns a Zobrist hash of one track's classes, so undoing an edit restores it. */
  public long fingerprint(int track) {
    return hashes[track];
  }

  /** Returns that of all the classes and the scales. */
  public long fingerprint() {
    long total = scaleFingerprint();
    for (long hash : hashes) {
      total ^= hash;
    }
    return total;
  }

  /** Returns that of the scales alone. */
  public long scaleFingerprint() {
    long total = 0;
    for (int site : marked(varianceTrack)) {
      total ^= scramble(Double.doubleToLongBits(scale[site]) + site);
    }
    return total;
  }

  /** Returns the number of rows marked on a track. */
  public int count(int track) {
    return counts[track];
  }

  public int breakCount() {
    return breaks.size();
  }

  /** Returns the last break before this site, or 0. */
  public int previousBreak(int site) {
    return breaks.lower(site, 0);
  }

  /** Returns the first break after this site, or the number of rows. */
  public int nextBreak(int site) {
    return breaks.ceiling(site + 1, jumps.length);
  }

  /**
   * Returns the first row from this one on that has a jump or an outlier, or the number of rows.
   */
  public int nextMark(int row) {
    return marks.ceiling(row, jumps.length);
  }

  public int[] breaks() {
    return breaks.toArray();
  }

  /** Returns the rows marked on a track, in order. */
  public int[] marked(int track) {
    int[] rows = new int[counts[track]];
    byte[] classes = tracks[track];
    for (int t = -1, next = 0; next < rows.length; ) {
      t = nextMark(t + 1);
      if (classes[t] != 0) {
        rows[next++] = t;
      }
    }
    return rows;
  }

  /** Makes rows {@code from} to {@code to - 1} like those of other labels. */
  public void copy(Labels other, int from, int to) {
    for (int track = 0; track < tracks.length; track++) {
      for (int t = from; t < to; t++) {
        int gap = Arrays.mismatch(tracks[track], t, to, other.tracks[track], t, to);
        if (gap < 0) {
          break;
        }
        t += gap;
        set(track, t, other.tracks[track][t]);
      }
    }
    if (scale.length > 0) {
      System.arraycopy(other.scale, from, scale, from, to - from);
    }
  }

  /** Returns the mean over the rows of the log of their scale. */
  public double meanLogScale() {
    double total = 0;
    for (int site : marked(varianceTrack)) {
      total += Math.log(scale[site] / scale[site - 1]) * (scale.length - site);
    }
    return total / jumps.length;
  }

  /** Makes the first row's scale 1 again, and returns values whose variance makes up for it. */
  public Values rebaseScale(Values values) {
    double first = scale[0];
    if (first == 1) {
      return values;
    }
    for (int t = 0; t < scale.length; t++) {
      scale[t] /= first;
    }
    return values.with(AdditiveModel.DISPERSION, Math.log(values.dispersion * first));
  }

  public void clear() {
    Arrays.stream(tracks).forEach(track -> Arrays.fill(track, (byte) 0));
    Arrays.fill(jumps, (byte) 0);
    Arrays.fill(counts, 0);
    Arrays.fill(hashes, 0);
    Arrays.fill(scale, 1);
    for (int t = nextMark(0); t < jumps.length; t = nextMark(t)) {
      breaks.set(t, false);
      marks.set(t, false);
    }
  }
}
