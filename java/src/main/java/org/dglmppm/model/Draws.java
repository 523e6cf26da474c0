package org.dglmppm.model;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.dglmppm.partition.PartitionCodec;

/**
 * Posterior draws, chain after chain.
 *
 * @param table a row a draw, row-major, with the {@link #COLUMNS}
 * @param partitions the draws' partitions in the form of {@link PartitionCodec}
 */
public record Draws(double[] table, byte[] partitions) {
  /** The last four are the draw's parameter {@link #values}. */
  public static final List<String> COLUMNS =
      List.of("blocks", "log_lik", "change_rate", "discount", "drift", "dispersion");

  /** The places of those values. */
  public static final int RATE = 0;

  public static final int DISCOUNT = 1;
  public static final int DRIFT = 2;
  public static final int DISPERSION = 3;
  public static final int PARAMETERS = 4;

  private static final int WIDTH = COLUMNS.size();
  private static final int FIRST_PARAMETER = WIDTH - PARAMETERS;

  public int count() {
    return table.length / WIDTH;
  }

  public double[] row(int draw) {
    return Arrays.copyOfRange(table, draw * WIDTH, (draw + 1) * WIDTH);
  }

  /** Returns a draw's parameter values. */
  public double[] values(int draw) {
    return Arrays.copyOfRange(table, draw * WIDTH + FIRST_PARAMETER, (draw + 1) * WIDTH);
  }

  /** Visits the break sites and number of up to {@code most} evenly spaced draws. */
  public void visit(int n, int most, ObjIntConsumer<int[]> visitor) {
    ByteBuffer in = ByteBuffer.wrap(partitions);
    long wanted = Math.min(most, count());
    for (int draw = 0; draw < count(); draw++) {
      int[] sites = PartitionCodec.decode(in, n);
      if ((draw + 1) * wanted / count() > draw * wanted / count()) {
        visitor.accept(sites, draw);
      }
    }
  }

  /** Returns the draws at these positions, which are in increasing order. */
  public Draws select(int[] positions, int n) {
    double[] rows =
        Arrays.stream(positions)
            .boxed()
            .flatMapToDouble(draw -> Arrays.stream(table, draw * WIDTH, (draw + 1) * WIDTH))
            .toArray();
    ByteArrayOutputStream kept = new ByteArrayOutputStream();
    visit(
        n,
        count(),
        (sites, draw) -> {
          if (Arrays.binarySearch(positions, draw) >= 0) {
            kept.writeBytes(PartitionCodec.encode(sites, n));
          }
        });
    return new Draws(rows, kept.toByteArray());
  }

  /** Returns the share of draws with a break at each of the n - 1 sites. */
  public double[] changeProbabilities(int n) {
    double[] counts = new double[n - 1];
    visit(
        n,
        count(),
        (sites, draw) -> {
          for (int site : sites) {
            counts[site - 1]++;
          }
        });
    Arrays.setAll(counts, i -> counts[i] / count());
    return counts;
  }
}
