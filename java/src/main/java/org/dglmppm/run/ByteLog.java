package org.dglmppm.run;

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

  /** Keeps the last of every so many records, and makes room for this many in all. */
  void thin(int factor, int capacity) {
    int[] old = ends;
    ends = new int[capacity + 1];
    count /= factor;
    for (int i = 1; i <= count; i++) {
      int length = old[factor * i] - old[factor * i - 1];
      System.arraycopy(bytes, old[factor * i - 1], bytes, ends[i - 1], length);
      ends[i] = ends[i - 1] + length;
    }
  }

  public int size() {
    return ends[count];
  }

  public void writeTo(ByteBuffer out) {
    out.put(bytes, 0, size());
  }
}
