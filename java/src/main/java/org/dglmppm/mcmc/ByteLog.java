package org.dglmppm.mcmc;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Byte records of varying length, end to end. */
public final class ByteLog {
  private int[] ends;
  private byte[] bytes = new byte[64];
  private int count;

  ByteLog(int capacity) {
    ends = new int[capacity + 1];
  }

  void add(byte[] record) {
    int end = Math.addExact(size(), record.length);
    if (end > bytes.length) {
      // Records are much alike, so the first ones tell how much room all will take.
      double expected = 1.05 * end / (count + 1) * (ends.length - 1);
      bytes = Arrays.copyOf(bytes, (int) Math.max(end, Math.min(8.0 * end, expected)));
    }
    System.arraycopy(record, 0, bytes, size(), record.length);
    ends[++count] = end;
  }

  /** Keeps only these records, which must be listed in order. */
  void retain(int[] kept) {
    int[] old = ends.clone();
    count = kept.length;
    for (int i = 0; i < count; i++) {
      int length = old[kept[i] + 1] - old[kept[i]];
      System.arraycopy(bytes, old[kept[i]], bytes, ends[i], length);
      ends[i + 1] = ends[i] + length;
    }
  }

  /** Makes room for this many records in all. */
  void reserve(int capacity) {
    ends = Arrays.copyOf(ends, capacity + 1);
  }

  public int size() {
    return ends[count];
  }

  public void writeTo(ByteBuffer out) {
    out.put(bytes, 0, size());
  }
}
