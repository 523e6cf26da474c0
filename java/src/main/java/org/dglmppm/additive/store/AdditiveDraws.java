package org.dglmppm.additive.store;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ObjIntConsumer;
import java.util.zip.CRC32;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.mcmc.Trace;
import org.dglmppm.model.Draws;
import org.dglmppm.numeric.Require;

/**
 * The draws of an additive fit. Their bytes start with the partitions, as any fit's do. Then come a
 * {@link DrawCodec} record for each draw, the {@link Means}, and five ints: where those two parts
 * start, the rows, the draws, and a CRC-32 of everything before it.
 */
public final class AdditiveDraws {
  static final String DAMAGED = "the stored partitions are damaged or belong to another series";
  private static final int TRAILER = 20;

  public final AdditiveModel model;
  public final Draws draws;
  private final int records;
  private final int means;

  /** Opens the draws of a fit of this model. */
  public AdditiveDraws(AdditiveModel model, Draws draws) {
    this.model = model;
    this.draws = draws;
    byte[] bytes = draws.partitions();
    Require.that(bytes.length > TRAILER, DAMAGED);
    ByteBuffer trailer = ByteBuffer.wrap(bytes).position(bytes.length - TRAILER);
    records = trailer.getInt();
    means = trailer.getInt();
    Require.that(
        trailer.getInt() == model.length()
            && trailer.getInt() == draws.count()
            && trailer.getInt() == checksum(bytes),
        DAMAGED);
  }

  private static int checksum(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, bytes.length - Integer.BYTES);
    return (int) crc.getValue();
  }

  /** Joins chains, with the tally of them all. */
  public static AdditiveDraws pack(AdditiveModel model, List<Trace> traces, Tally tally) {
    long extras = traces.stream().mapToLong(trace -> trace.extras.size()).sum();
    int spare = Math.toIntExact(extras + tally.bytes() + TRAILER);
    Draws draws = Trace.join(traces, spare);
    int records = draws.partitions().length - spare;
    ByteBuffer out = ByteBuffer.wrap(draws.partitions()).position(records);
    traces.forEach(trace -> trace.extras.writeTo(out));
    int means = out.position();
    tally.write(out);
    out.putInt(records).putInt(means).putInt(model.length()).putInt(draws.count());
    out.putInt(checksum(draws.partitions()));
    return new AdditiveDraws(model, draws);
  }

  public int count() {
    return draws.count();
  }

  public Means means() {
    return Means.read(model, ByteBuffer.wrap(draws.partitions()).position(means));
  }

  /** Returns the test for being one of up to {@code most} evenly spaced draws. */
  public IntPredicate spaced(int most) {
    long wanted = Math.min(most, count());
    return draw -> (draw + 1) * wanted / count() > draw * wanted / count();
  }

  /** Visits the chosen draws with their numbers, first filling {@code labels} unless null. */
  public void visit(IntPredicate chosen, Labels labels, ObjIntConsumer<DrawCodec.Draw> visitor) {
    ByteBuffer in = ByteBuffer.wrap(draws.partitions()).position(records);
    draws.visit(
        model.steps.count(),
        count(),
        (steps, number) -> {
          int[] sites = model.steps.firstOfAll(steps);
          if (chosen.test(number)) {
            visitor.accept(DrawCodec.decode(model, in, sites, labels), number);
          } else {
            DrawCodec.decodeOutliers(model, in, sites);
          }
        });
  }

  /** Returns the share of draws in which each row is an outlier. */
  public double[] outlierShares() {
    ByteBuffer in = ByteBuffer.wrap(draws.partitions()).position(records);
    double[] shares = new double[model.length()];
    draws.visit(
        model.steps.count(),
        count(),
        (steps, number) -> {
          for (int row : DrawCodec.decodeOutliers(model, in, model.steps.firstOfAll(steps))) {
            shares[row]++;
          }
        });
    for (int t = 0; t < shares.length; t++) {
      shares[t] /= count();
    }
    return shares;
  }
}
