package org.dglmppm.run;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Byte records of varying length, end to end. */
public final class ByteLog {
  private final int[] ends;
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

  /** Keeps the second record, the fourth, and so on. */
  void halve() {
    int[] old = ends.clone();
    for (int i = 1; 2 * i <= count; i++) {
      int length = old[2 * i] - old[2 * i - 1];
      System.arraycopy(bytes, old[2 * i - 1], bytes, ends[i - 1], length);
      ends[i] = ends[i - 1] + length;
    }
    count /= 2;
  }

  public int size() {
    return ends[count];
  }

  public void writeTo(ByteBuffer out) {
    out.put(bytes, 0, size());
  }
}
