package org.dglmppm.additive.mcmc.proposal;

import static org.dglmppm.additive.model.AdditiveModel.RATE;
import static org.dglmppm.additive.model.AdditiveModel.REGULARITY;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Rough;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;

/**
 * A proposal for the rate and the regularity of given breaks that is nearly their posterior, so
 * that a move of the breaks need not suit the present ones. It is the prior, reweighed on a grid of
 * its quantiles.
 */
public final class RateLaw {
  /** Finer than the rate's posterior, up to some dozens of breaks. */
  private static final int BINS = 32;

  /** The regularity's quantiles are sorted into shapes in steps of one over this. */
  private static final int CELLS = 100;

  /** Draws from the prior keep every region within reach. */
  private static final double PRIOR_SHARE = 0.01;

  /** In logs, against the best cell. The prior's share serves cells below this. */
  private static final double NEGLIGIBLE = -8;

  private final AdditiveModel model;
  private final Renewal renewal;
  private final int shapes;

  /** The first cell of each shape, from shape 1 on. */
  private final int[] firstCells;

  private final double[] logIntensities = new double[BINS];

  // By shape and then bin: the intensity to that power, and the running sum of the weights.
  private final double[] powers;
  private final double[] sums;

  // By shape: the log-likelihood is height + count * log(power) - exposure * power.
  private final double[] heights;
  private final double[] exposures;
  private final double[] peaks;
  private int count;

  public RateLaw(AdditiveModel model, Values values) {
    this.model = model;
    renewal = new Renewal(model, values);
    shapes = Renewal.shapeAt(valueAt(REGULARITY, 1 - 0.5 / CELLS));
    firstCells = new int[shapes + 1];
    for (int cell = 0; cell < CELLS; cell++) {
      int shape = Renewal.shapeAt(valueAt(REGULARITY, (cell + 0.5) / CELLS));
      Arrays.fill(firstCells, shape, shapes + 1, cell + 1);
    }
    Arrays.setAll(logIntensities, bin -> logIntensity(valueAt(RATE, (bin + 0.5) / BINS)));
    powers = new double[shapes * BINS];
    Arrays.setAll(powers, i -> Fast.exp((i / BINS + 1) * logIntensities[i % BINS]));
    sums = new double[powers.length];
    heights = new double[shapes];
    exposures = new double[shapes];
    peaks = new double[shapes];
  }

  /** Whether the coordinates of those two that are unknown are the logits of their quantiles. */
  public static boolean applies(AdditiveModel model) {
    return IntStream.of(RATE, REGULARITY)
        .mapToObj(model::prior)
        .allMatch(prior -> prior instanceof Prior.Slab || !prior.isSampled());
  }

  private static double logIntensity(double rate) {
    double inside = Math.max(1e-12, Math.min(1 - 1e-12, rate));
    return Fast.log(Fast.log1p(inside / (1 - inside)));
  }

  private double valueAt(int parameter, double quantile) {
    return model.prior(parameter).value(Special.logit(quantile));
  }

  /** Fits the law to breaks at these steps, and to the size of jump in these values. */
  public void fit(int[] breaks, Values values) {
    readBlocks(breaks);
    double logCap = logIntensity(values.capRate(1));
    double highest = Double.NEGATIVE_INFINITY;
    for (int s = 0; s < shapes; s++) {
      heights[s] += Fast.log(firstCells[s + 1] - firstCells[s]);
      double likeliest = count == 0 ? logIntensities[0] : Fast.log(count / exposures[s]) / (s + 1);
      double allowed = Math.max(logIntensities[0], Math.min(logIntensities[BINS - 1], likeliest));
      peaks[s] = logWeight(s, Math.min(logCap, allowed));
      highest = Math.max(highest, peaks[s]);
    }
    // The least weight keeps the law proper where the breaks are too many for the grid.
    double total = Double.MIN_NORMAL;
    for (int s = 0; s < shapes; s++) {
      total = sumShape(s, logCap, highest, total);
    }
  }

  private double logWeight(int s, double logIntensity) {
    double logPower = (s + 1) * logIntensity;
    return heights[s] + count * logPower - exposures[s] * Fast.exp(logPower);
  }

  /** Continues the running sum over a shape's bins, whose weights rise and then fall. */
  private double sumShape(int s, double logCap, double highest, double before) {
    double total = before;
    int bin = 0;
    if (peaks[s] - highest > NEGLIGIBLE) {
      double capped = logWeight(s, logCap) - highest;
      double height = heights[s] - highest;
      double last = Double.NEGATIVE_INFINITY;
      for (; bin < BINS; bin++) {
        double log =
            logIntensities[bin] < logCap
                ? height
                    + count * (s + 1) * logIntensities[bin]
                    - exposures[s] * powers[s * BINS + bin]
                : capped;
        if (log < NEGLIGIBLE && log < last) {
          break;
        }
        total += Rough.exp(log);
        sums[s * BINS + bin] = total;
        last = log;
      }
    }
    Arrays.fill(sums, s * BINS + bin, (s + 1) * BINS, total);
    return total;
  }

  /** A block that ends by chance is taken to do so in the middle of its last step. */
  private void readBlocks(int[] breaks) {
    int n = model.steps.count();
    int least = model.cohesion.minLength();
    Arrays.fill(heights, 0);
    Arrays.fill(exposures, 0);
    count = 0;
    for (int i = 0; i <= breaks.length; i++) {
      int end = i == breaks.length ? n : breaks[i];
      int from = i == 0 ? 0 : breaks[i - 1];
      int age = Math.max(least, end - from);
      boolean forced = renewal.forcedChance(end, n) == 1;
      count += forced ? 0 : 1;
      double spared = exposure(from, least - 1);
      double before = exposure(from, forced ? Math.max(least - 1, age - least) : age - 1);
      double after = forced ? before : exposure(from, age);
      double sparedPower = 1;
      double beforePower = 1;
      double afterPower = 1;
      for (int s = 0; s < shapes; s++) {
        sparedPower *= spared;
        beforePower *= before;
        afterPower *= after;
        exposures[s] += (beforePower + afterPower) / 2 - sparedPower;
        heights[s] += forced ? 0 : Rough.log(afterPower - beforePower);
      }
    }
  }

  private double exposure(int from, int steps) {
    return renewal.exposure(model.clock.age(from, from + steps));
  }

  /** Returns these values with a rate and a regularity drawn from the law last fitted. */
  public Values draw(Values values, SplittableRandom random) {
    double rate = random.nextDouble(Double.MIN_NORMAL, 1);
    double regularity = random.nextDouble(Double.MIN_NORMAL, 1);
    if (random.nextDouble() > PRIOR_SHARE) {
      int pick = Variates.pick(sums, sums.length, random);
      int s = pick / BINS;
      rate = (pick % BINS + rate) / BINS;
      regularity = (firstCells[s] + regularity * (firstCells[s + 1] - firstCells[s])) / CELLS;
    }
    double[] coordinates = values.coordinates.clone();
    coordinates[RATE] = model.prior(RATE).isSampled() ? Special.logit(rate) : 0;
    coordinates[REGULARITY] = model.prior(REGULARITY).isSampled() ? Special.logit(regularity) : 0;
    return values.at(coordinates);
  }

  /** Returns the log of that law's density over the prior's. */
  public double logOverPrior(Values values) {
    int cell = place(values.coordinates[REGULARITY], CELLS);
    int s = 0;
    while (cell >= firstCells[s + 1]) {
      s++;
    }
    int i = s * BINS + place(values.coordinates[RATE], BINS);
    double chance = (sums[i] - (i == 0 ? 0 : sums[i - 1])) / sums[sums.length - 1];
    double prior = (firstCells[s + 1] - firstCells[s]) / (double) (BINS * CELLS);
    return Fast.log(PRIOR_SHARE + (1 - PRIOR_SHARE) * chance / prior);
  }

  private static int place(double coordinate, int parts) {
    return Math.min(parts - 1, (int) (parts * Special.logistic(coordinate)));
  }
}
