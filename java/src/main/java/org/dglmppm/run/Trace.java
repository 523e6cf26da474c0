package org.dglmppm.run;

import java.nio.ByteBuffer;
import java.util.List;
import org.dglmppm.model.Draws;
import org.dglmppm.partition.PartitionCodec;

/** The draws of one chain: for each a row of the table, a partition, and whatever else it needs. */
public final class Trace {
  private static final int WIDTH = Draws.COLUMNS.size();

  public final ByteLog extras;
  private final ByteLog partitions;
  private final double[] table;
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

  int count() {
    return count;
  }

  /** Thins the draws by two. */
  void halve() {
    count /= 2;
    for (int i = 0; i < count; i++) {
      System.arraycopy(table, (2 * i + 1) * WIDTH, table, i * WIDTH, WIDTH);
    }
    partitions.halve();
    extras.halve();
  }

  /** Joins chains end to end, leaving {@code spare} bytes after their partitions. */
  public static Draws join(List<Trace> chains, int spare) {
    ByteBuffer bytes = ByteBuffer.allocate(Math.addExact(partitionBytes(chains), spare));
    chains.forEach(chain -> chain.partitions.writeTo(bytes));
    return new Draws(table(chains), bytes.array());
  }

  /** Returns the mixing of each of {@link Draws#COLUMNS}. */
  static List<Mixing> mixing(List<Trace> chains) {
    return Mixing.of(new Draws(table(chains), new byte[0]), chains.size());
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
