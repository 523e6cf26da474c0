package org.dglmppm.partition;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The stored form of partitions. Each starts with a variable-length integer (seven bits a byte, low
 * bits first): 0 if a bitmap of n bits follows, else one more than the number of gaps between
 * breaks that follow as such integers. The writer takes the shorter form.
 */
public final class PartitionCodec {
  private PartitionCodec() {}

  /** Returns the sites of a partition's breaks, in increasing order. */
  public static int[] sites(boolean[] breaks) {
    int count = 0;
    for (boolean isBreak : breaks) {
      count += isBreak ? 1 : 0;
    }
    int[] sites = new int[count];
    for (int site = 0, next = 0; next < count; site++) {
      sites[next] = site;
      next += breaks[site] ? 1 : 0;
    }
    return sites;
  }

  /** Returns the stored form of one partition of n observations. */
  public static byte[] encode(int[] sites, int n) {
    if (sites.length > bitmapBytes(n)) {
      byte[] bytes = new byte[1 + bitmapBytes(n)];
      for (int site : sites) {
        bytes[1 + site / 8] |= (byte) (1 << (site % 8));
      }
      return bytes;
    }
    ByteBuffer out = ByteBuffer.allocate(5 * (sites.length + 1));
    writeInteger(sites.length + 1, out);
    int previous = 0;
    for (int site : sites) {
      writeInteger(site - previous, out);
      previous = site;
    }
    return Arrays.copyOf(out.array(), out.position());
  }

  /** Reads the next partition of n observations. */
  public static int[] decode(ByteBuffer in, int n) {
    int header = readInteger(in);
    int[] sites;
    if (header == 0) {
      require(in.remaining() >= bitmapBytes(n));
      byte[] bitmap = new byte[bitmapBytes(n)];
      in.get(bitmap);
      sites = BitSet.valueOf(bitmap).stream().toArray();
    } else {
      require(header <= n);
      sites = new int[header - 1];
      for (int i = 0; i < sites.length; i++) {
        int gap = readInteger(in);
        require(gap > 0 && gap < n);
        sites[i] = gap + (i > 0 ? sites[i - 1] : 0);
        require(sites[i] < n);
      }
    }
    require(sites.length == 0 || (sites[0] > 0 && sites[sites.length - 1] < n));
    return sites;
  }

  private static int bitmapBytes(int n) {
    return (n + 7) / 8;
  }

  private static void writeInteger(int value, ByteBuffer out) {
    int rest = value;
    for (; rest >= 128; rest >>>= 7) {
      out.put((byte) (rest | 128));
    }
    out.put((byte) rest);
  }

  private static int readInteger(ByteBuffer in) {
    int value = 0;
    for (int shift = 0; ; shift += 7) {
      require(in.hasRemaining() && shift < 28);
      byte next = in.get();
      value |= (next & 127) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }

  private static void require(boolean holds) {
    if (!holds) {
      throw new IllegalArgumentException(
          "the stored partitions are damaged or belong to another series");
    }
  }
}
