package org.dglmppm.run;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dglmppm.model.Draws;
import org.dglmppm.partition.PartitionCodec;

/** The draws of one chain: for each a row of the table, a partition, and whatever else it needs. */
public final class Trace {
  private static final int WIDTH = Draws.COLUMNS.size();

  public final ByteLog extras;
  private final ByteLog partitions;
  private double[] table;
  private final int n;
  private int count;

  /** Makes room for this many draws of partitions of n rows. */
  public Trace(int capacity, int n) {
    this.n = n;
    table = new double[capacity * WIDTH];
    partitions = new ByteLog(capacity);
    extras = new ByteLog(capacity);
  }

  /** Adds a draw; {@code values} are the last columns of {@link Draws#COLUMNS}. */
  public void add(int[] sites, double logLikelihood, double[] values) {
    add(sites, logLikelihood, values, new byte[0]);
  }

  /** Adds a draw that has more to it. */
  public void add(int[] sites, double logLikelihood, double[] values, byte[] extra) {
    partitions.add(PartitionCodec.encode(sites, n));
    extras.add(extra);
    table[count * WIDTH] = sites.length + 1;
    table[count * WIDTH + 1] = logLikelihood;
    System.arraycopy(values, 0, table, ++count * WIDTH - values.length, values.length);
  }

  /** Makes room for this many draws in all. */
  void reserve(int capacity) {
    table = Arrays.copyOf(table, capacity * WIDTH);
    partitions.reserve(capacity);
    extras.reserve(capacity);
  }

  /** Keeps the second of every two draws. */
  void halve() {
    retain(IntStream.range(0, count / 2).map(i -> 2 * i + 1).toArray());
  }

  /** Keeps this many draws, as evenly spaced as can be. */
  void spread(int draws) {
    retain(IntStream.range(0, draws).map(i -> place(i, draws)).toArray());
  }

  private int place(int draw, int draws) {
    return (int) ((draw + 1L) * count / draws) - 1;
  }

  private void retain(int[] kept) {
    count = kept.length;
    for (int i = 0; i < count; i++) {
      System.arraycopy(table, kept[i] * WIDTH, table, i * WIDTH, WIDTH);
    }
    partitions.retain(kept);
    extras.retain(kept);
  }

  /** Joins chains end to end, leaving {@code spare} bytes after their partitions. */
  public static Draws join(List<Trace> chains, int spare) {
    ByteBuffer bytes = ByteBuffer.allocate(Math.addExact(partitionBytes(chains), spare));
    chains.forEach(chain -> chain.partitions.writeTo(bytes));
    return new Draws(table(chains), bytes.array());
  }

  /** Returns one column of the chains end to end, as it would be after {@link #spread}. */
  static double[] column(List<Trace> chains, int column, int draws) {
    double[] values = new double[chains.size() * draws];
    int at = 0;
    for (Trace chain : chains) {
      for (int i = 0; i < draws; i++) {
        values[at++] = chain.table[chain.place(i, draws) * WIDTH + column];
      }
    }
    return values;
  }

  private static double[] table(List<Trace> chains) {
    double[] rows = new double[chains.stream().mapToInt(chain -> chain.count * WIDTH).sum()];
    int at = 0;
    for (Trace chain : chains) {
      System.arraycopy(chain.table, 0, rows, at, chain.count * WIDTH);
      at += chain.count * WIDTH;
    }
    return rows;
  }

  private static int partitionBytes(List<Trace> chains) {
    return Math.toIntExact(chains.stream().mapToLong(chain -> chain.partitions.size()).sum());
  }
}
