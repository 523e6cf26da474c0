package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Rough;
import org.dglmppm.prior.Prior;

/**
 * Proposes all changes of the Normal variance at once, with a known density. It is a hidden Markov
 * model whose states are cells of the log variance, and in which each row may be an outlier by
 * itself. A row's likelihood depends only on its log square less the cell's, so it is tabulated.
 */
final class VarianceGrid {
  /** Logs are counted in bins, this many to the unit. */
  private static final int BINS = 16;

  /** A cell is a little wider than the sd of the log variance of a few hundred rows. */
  private static final int BINS_PER_CELL = 3;

  private static final double WIDTH = (double) BINS_PER_CELL / BINS;

  /** The law of a jump is smooth, so it goes by bands of this many cells. */
  private static final int BAND = 4;

  /** Together they span a thirtyfold change of sd. */
  private static final int BANDS = 9;

  private static final int CELLS = BAND * BANDS;
  private static final int SPAN = BINS_PER_CELL * CELLS;

  /** Beyond this many bins from the cells, rows all say the same of the variance. */
  private static final int REACH = 8 * BINS;

  private static final int MISSING = -1;

  /** A site's odds stay within this factor of 1, so that nothing overflows. */
  private static final double LARGEST_LOG_ODDS = 30;

  private static final LogSquareLaw LAW = new LogSquareLaw(BINS, REACH + SPAN);

  /** The chance of a jump into one cell, by how many bands away it is. */
  private static final double[] JUMPS =
      IntStream.range(1 - BANDS, BANDS)
          .mapToDouble(gap -> WIDTH * Math.exp(Ladder.LOG_VARIANCE.logDensity(gap * BAND * WIDTH)))
          .toArray();

  /** The rows at which the variance changes, and the log variances between them. */
  record Course(int[] sites, double[] logVariances) {}

  private final double[] table = new double[LAW.size()];
  private final double[] logs;
  private final int[] bins;
  private final double[] first = new double[CELLS];
  private final double[] masses = new double[BANDS];
  private final double[] chances = new double[CELLS];

  // By site on offer: each cell's weight as it is reached, and what a jump adds to those of a band.
  private double[][] arriving = {};
  private double[][] added = {};

  private int[] menu;
  private int offered;

  /** The log variance at which the first cell begins. */
  private double lowest;

  VarianceGrid(int rows) {
    logs = new double[rows];
    bins = new int[rows];
  }

  /** Places the cells around these squares, NaN where missing, with a random shift. */
  void read(double[] squares, double floor, Prior prior, SplittableRandom random) {
    double sum = 0;
    int seen = 0;
    for (int t = 0; t < logs.length; t++) {
      if (!Double.isNaN(squares[t])) {
        logs[t] = LogSquareLaw.logOver(squares[t], floor);
        sum += logs[t];
        seen++;
      }
    }
    double centre =
        sum / Math.max(1, seen) - LogSquareLaw.MEAN + WIDTH * (random.nextDouble() - CELLS / 2.0);
    for (int t = 0; t < bins.length; t++) {
      double bin = Math.rint(BINS * (logs[t] - centre));
      bins[t] =
          Double.isNaN(squares[t])
              ? MISSING
              : SPAN + REACH + Math.max(-REACH, Math.min(SPAN + REACH, (int) bin));
    }
    lowest = centre - WIDTH / 2 + Fast.log(floor);
    for (int cell = 0; cell < CELLS; cell++) {
      first[cell] = Rough.exp(prior.logDensity(lowest + WIDTH * (cell + 0.5)));
    }
  }

  /**
   * Sums over changes at the first {@code count} of these sites, which must be a few rows apart at
   * most.
   *
   * @param share that of the outliers among the rows
   */
  void filter(int[] sites, double[] logOdds, int count, double share) {
    menu = sites;
    offered = count;
    if (arriving.length <= count) {
      arriving = new double[count + count / 4 + 1][CELLS];
      added = new double[arriving.length][BANDS];
    }
    LAW.mix(share, table);
    System.arraycopy(first, 0, arriving[0], 0, CELLS);
    for (int i = 0; i < count; i++) {
      observe(arriving[i], i == 0 ? 0 : sites[i - 1], sites[i]);
      jump(i, Rough.exp(Math.max(-LARGEST_LOG_ODDS, Math.min(LARGEST_LOG_ODDS, logOdds[i]))));
    }
    observe(arriving[count], count == 0 ? 0 : sites[count - 1], bins.length);
  }

  private void observe(double[] weights, int from, int to) {
    for (int t = from; t < to; t++) {
      int bin = bins[t];
      int next = t + 1 < to ? bins[t + 1] : MISSING;
      if (bin != MISSING && next != MISSING) {
        // Two rows in one loop cost little more than one.
        for (int cell = 0, back = 0; cell < CELLS; cell++, back += BINS_PER_CELL) {
          weights[cell] *= table[bin - back] * table[next - back];
        }
        t++;
      } else if (bin != MISSING) {
        for (int cell = 0; cell < CELLS; cell++) {
          weights[cell] *= table[bin - BINS_PER_CELL * cell];
        }
      }
    }
  }

  private void jump(int i, double odds) {
    double[] before = arriving[i];
    double[] after = arriving[i + 1];
    double total = 0;
    for (int band = 0; band < BANDS; band++) {
      double mass = 0;
      for (int j = 0; j < BAND; j++) {
        mass += before[band * BAND + j];
      }
      masses[band] = mass;
      total += mass;
    }
    double inverse = 1 / total;
    for (int band = 0; band < BANDS; band++) {
      double inflow = 0;
      for (int source = 0; source < BANDS; source++) {
        inflow += masses[source] * JUMPS[BANDS - 1 - band + source];
      }
      inflow *= odds;
      added[i][band] = inflow;
      for (int j = 0; j < BAND; j++) {
        after[band * BAND + j] = (before[band * BAND + j] + inflow) * inverse;
      }
    }
  }

  /** Draws backwards through the weights of the last {@link #filter}. */
  Course draw(SplittableRandom random) {
    int[] sites = new int[offered];
    double[] logVariances = new double[offered + 1];
    int next = offered;
    int cell = drawCell(offered, -1, random);
    for (int i = offered - 1; i >= 0; i--) {
      if (random.nextDouble() < changeChance(i, cell)) {
        logVariances[next] = lowest + WIDTH * (cell + random.nextDouble());
        sites[--next] = menu[i];
        cell = drawCell(i, cell, random);
      }
    }
    logVariances[next] = lowest + WIDTH * (cell + random.nextDouble());
    return new Course(
        Arrays.copyOfRange(sites, next, offered),
        Arrays.copyOfRange(logVariances, next, offered + 1));
  }

  private double changeChance(int i, int cell) {
    double inflow = added[i][cell / BAND];
    return inflow / (inflow + arriving[i][cell]);
  }

  /** Weighs the cells before site i, given a jump to a later one unless that is -1. */
  private double weighCells(int i, int later) {
    double total = 0;
    for (int cell = 0; cell < CELLS; cell++) {
      chances[cell] =
          arriving[i][cell] * (later < 0 ? 1 : JUMPS[BANDS - 1 - later / BAND + cell / BAND]);
      total += chances[cell];
    }
    return total;
  }

  private int drawCell(int i, int later, SplittableRandom random) {
    double point = random.nextDouble() * weighCells(i, later);
    int cell = 0;
    while (cell < CELLS - 1 && point >= chances[cell]) {
      point -= chances[cell++];
    }
    return cell;
  }

  /** Whether a course lies within the cells. */
  boolean covers(Course course) {
    for (double logVariance : course.logVariances) {
      if (!(logVariance >= lowest && cellOf(logVariance) < CELLS)) {
        return false;
      }
    }
    return true;
  }

  private int cellOf(double logVariance) {
    return (int) ((logVariance - lowest) / WIDTH);
  }

  /** Returns the log density of drawing a course that is covered, and whose sites are on offer. */
  double logDensity(Course course) {
    int next = course.sites.length;
    int cell = cellOf(course.logVariances[next]);
    double total = logCell(offered, -1, cell);
    double staying = 1;
    for (int i = offered - 1; i >= 0; i--) {
      if (next > 0 && course.sites[next - 1] == menu[i]) {
        int earlier = cellOf(course.logVariances[--next]);
        total += Fast.log(staying * changeChance(i, cell)) + logCell(i, cell, earlier);
        staying = 1;
        cell = earlier;
      } else {
        staying *= 1 - changeChance(i, cell);
      }
    }
    return total + Fast.log(staying);
  }

  private double logCell(int i, int later, int cell) {
    double total = weighCells(i, later);
    return Fast.log(chances[cell] / total / WIDTH);
  }
}
