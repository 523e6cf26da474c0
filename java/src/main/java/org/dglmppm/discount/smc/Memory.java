package org.dglmppm.discount.smc;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.dglmppm.data.Series;
import org.dglmppm.data.Steps;
import org.dglmppm.numeric.Require;

/**
 * The first steps of a series, as an online state keeps them. A plain series has room for {@link
 * #STEPS} rows of y, x, offset and trials in turn. Any other starts with its number of rows and has
 * just those, of the weights too, and then room for the size of each step.
 */
final class Memory {
  /** Parameter moves are exact for this many first steps. */
  static final int STEPS = 100;

  private Memory() {}

  private static double[][] parts(Series series, boolean plain) {
    double[] weights =
        plain
            ? new double[0]
            : IntStream.range(0, series.length()).mapToDouble(series::weightAt).toArray();
    return new double[][] {series.y(), series.x(), series.offset(), series.trials(), weights};
  }

  /** Returns the stored form of a series of at most {@link #STEPS} steps. */
  static double[] write(Series series) {
    boolean plain = series.isPlain();
    int room = plain ? STEPS : series.length();
    DoubleStream out = plain ? DoubleStream.empty() : DoubleStream.of(room);
    for (double[] part : parts(series, plain)) {
      double[] padded = Arrays.copyOf(part, part.length / series.length() * room);
      out = DoubleStream.concat(out, Arrays.stream(padded));
    }
    int[] sizes = Arrays.copyOf(series.steps().sizes(series.steps().count()), plain ? 0 : STEPS);
    return DoubleStream.concat(out, Arrays.stream(sizes).asDoubleStream()).toArray();
  }

  /** Puts so many stored steps before later rows, which must have the same parts. */
  static Series join(double[] stored, boolean plain, int steps, Series later) {
    boolean staysPlain = plain && later.isPlain();
    double[][] parts = parts(later, staysPlain);
    int room = plain ? STEPS : stored.length == 0 ? 0 : (int) stored[0];
    int rows = plain ? steps : room;
    long width = Arrays.stream(parts(later, plain)).mapToLong(x -> x.length / later.length()).sum();
    Require.that(stored.length == room * width + (plain ? 0 : STEPS + 1), OnlineState.DAMAGED);
    int at = plain ? 0 : 1;
    for (int i = 0; i < parts.length; i++) {
      int own = parts[i].length / later.length();
      double[] joined = new double[rows * own + parts[i].length];
      if (plain && i == parts.length - 1) {
        Arrays.fill(joined, 1);
      } else {
        System.arraycopy(stored, at, joined, 0, rows * own);
        at += room * own;
      }
      System.arraycopy(parts[i], 0, joined, rows * own, parts[i].length);
      parts[i] = joined;
    }
    int sizesAt = at;
    int[] sizes =
        IntStream.concat(
                IntStream.range(0, steps).map(i -> plain ? 1 : (int) stored[sizesAt + i]),
                Arrays.stream(later.steps().sizes(later.steps().count())))
            .toArray();
    Require.that(
        Arrays.stream(sizes).allMatch(size -> size > 0)
            && Arrays.stream(sizes).sum() == parts[0].length,
        OnlineState.DAMAGED);
    return new Series(
        parts[0], parts[1], parts[2], parts[3], parts[4], new Steps(parts[0].length, sizes));
  }
}
