package org.dglmppm.run;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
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

  /** Keeps the last of every so many draws, and makes room for this many in all. */
  void thin(int factor, int capacity) {
    count /= factor;
    table = Arrays.copyOf(every(factor, count), capacity * WIDTH);
    partitions.thin(factor, capacity);
    extras.thin(factor, capacity);
  }

  private double[] every(int factor, int draws) {
    double[] rows = new double[draws * WIDTH];
    for (int i = 0; i < draws; i++) {
      System.arraycopy(table, (factor * (i + 1) - 1) * WIDTH, rows, i * WIDTH, WIDTH);
    }
    return rows;
  }

  /** Joins chains end to end, leaving {@code spare} bytes after their partitions. */
  public static Draws join(List<Trace> chains, int spare) {
    ByteBuffer bytes = ByteBuffer.allocate(Math.addExact(partitionBytes(chains), spare));
    chains.forEach(chain -> chain.partitions.writeTo(bytes));
    return new Draws(table(chains, 1), bytes.array());
  }

  /** Returns the mixing of each of {@link Draws#COLUMNS}, were the draws thinned by a factor. */
  static List<Mixing> mixing(List<Trace> chains, int factor) {
    return Mixing.of(new Draws(table(chains, factor), new byte[0]), chains.size());
  }

  private static double[] table(List<Trace> chains, int factor) {
    double[] rows =
        new double[chains.stream().mapToInt(chain -> chain.count / factor * WIDTH).sum()];
    int at = 0;
    for (Trace chain : chains) {
      double[] own = chain.every(factor, chain.count / factor);
      System.arraycopy(own, 0, rows, at, own.length);
      at += own.length;
    }
    return rows;
  }

  private static int partitionBytes(List<Trace> chains) {
    return Math.toIntExact(chains.stream().mapToLong(chain -> chain.partitions.size()).sum());
  }
}
