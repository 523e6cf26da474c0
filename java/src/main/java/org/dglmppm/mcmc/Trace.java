package org.dglmppm.mcmc;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dglmppm.model.Draws;
import org.dglmppm.partition.PartitionCodec;

/** The draws of one chain: for each a row of the table, a partition, and whatever else it needs. */
public final class Trace {
  /** The columns that a fit keeps. Those after them serve only to check the mixing. */
  private static final int KEPT = Draws.COLUMNS.size();

  public final ByteLog extras;
  private final ByteLog partitions;
  private final int width;
  private double[] table;
  private final int n;
  private int count;

  /** Makes room for this many draws of partitions of n steps, each with so many more checks. */
  public Trace(int capacity, int n, int checks) {
    this.n = n;
    width = KEPT + 1 + checks;
    table = new double[capacity * width];
    partitions = new ByteLog(capacity);
    extras = new ByteLog(capacity);
  }

  /** Returns the names of all columns, given those of a model's own checks. */
  static List<String> columns(List<String> checked) {
    return Stream.of(Draws.COLUMNS, List.of("break_place"), checked).flatMap(List::stream).toList();
  }

  /** Adds a draw; {@code values} are the last columns of {@link Draws#COLUMNS}. */
  public void add(int[] sites, double logLikelihood, double[] values) {
    add(sites, logLikelihood, values, new double[0], new byte[0]);
  }

  /** Adds a draw that has more to check, and more to keep. */
  public void add(
      int[] sites, double logLikelihood, double[] values, double[] checked, byte[] extra) {
    partitions.add(PartitionCodec.encode(sites, n));
    extras.add(extra);
    int at = count++ * width;
    table[at] = sites.length + 1;
    table[at + 1] = logLikelihood;
    System.arraycopy(values, 0, table, at + KEPT - values.length, values.length);
    table[at + KEPT] = meanPlace(sites);
    System.arraycopy(checked, 0, table, at + KEPT + 1, checked.length);
  }

  /** Chains may agree on the number of breaks and yet not on where they are. */
  private static double meanPlace(int[] sites) {
    double sum = 0;
    for (int site : sites) {
      sum += site;
    }
    return sum / Math.max(1, sites.length);
  }

  /** Makes room for this many draws in all. */
  void reserve(int capacity) {
    table = Arrays.copyOf(table, capacity * width);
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
      System.arraycopy(table, kept[i] * width, table, i * width, width);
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
        values[at++] = chain.table[chain.place(i, draws) * chain.width + column];
      }
    }
    return values;
  }

  private static double[] table(List<Trace> chains) {
    double[] rows = new double[chains.stream().mapToInt(chain -> chain.count * KEPT).sum()];
    int at = 0;
    for (Trace chain : chains) {
      for (int i = 0; i < chain.count; i++, at += KEPT) {
        System.arraycopy(chain.table, i * chain.width, rows, at, KEPT);
      }
    }
    return rows;
  }

  private static int partitionBytes(List<Trace> chains) {
    return Math.toIntExact(chains.stream().mapToLong(chain -> chain.partitions.size()).sum());
  }
}
