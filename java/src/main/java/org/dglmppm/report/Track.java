package org.dglmppm.report;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** Values in time order with the sd of their noise, as windows are scored on them. */
final class Track {
  private final double[] sums;
  private final double[] noise;

  Track(double[] values, double[] noise) {
    this.noise = noise;
    sums = new double[values.length + 1];
    for (int i = 0; i < values.length; i++) {
      // Only differences matter, and the sums keep more digits of those.
      sums[i + 1] = sums[i] + (values[i] - values[0]);
    }
  }

  int count() {
    return noise.length;
  }

  double mean(int from, int to) {
    return (sums[to] - sums[from]) / (to - from);
  }

  /** Returns the sd of the noise at a place, or at the nearest. */
  double noise(int i) {
    return noise[Math.max(0, Math.min(noise.length - 1, i))];
  }

  /** Returns it with some places cut out. */
  Track without(BitSet places) {
    int[] kept = IntStream.range(0, count()).filter(i -> !places.get(i)).toArray();
    return new Track(
        Arrays.stream(kept).mapToDouble(i -> mean(i, i + 1)).toArray(),
        Arrays.stream(kept).mapToDouble(this::noise).toArray());
  }
}
