package org.dglmppm.additive.model;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.Cohesion;

/**
 * The prior on partitions: block lengths are discrete Weibull. At shape 1 every site breaks with
 * the same chance, as in Yao's cohesion; a larger shape makes very short and very long blocks rare.
 * A settling time makes the briefest ones rare at any shape, since outliers explain those. A site
 * cannot break if that would leave a block under the least length. Blocks age by the model's {@link
 * Clock}, so the hazard may vary by step. Its shared odds add to the chance of a break;
 * probabilities are then right but for a factor that depends on those odds alone.
 */
public final class Renewal {

  /** At this shape blocks are already all but equally long. */
  private static final double MOST_REGULAR = 10;

  /** A series has too few longer blocks for their lengths to recur. */
  private static final int MOST_REMEMBERED = 4096;

  private static final double[] NONE = {0};

  private final Cohesion cohesion;
  private final Clock clock;
  private final ZeroRuns zeroRuns;
  private final int least;
  private final int settling;
  private final double lag;
  private final double rate;
  private final double intensity;
  private final int shape;
  private final double perSettled;

  /** At shape 1, the log chance that a settled block ends. */
  private final double logSettledChance;

  // By age, as far as they have been asked for.
  private double[] logLengths = NONE;
  private double[] chances = NONE;

  public Renewal(AdditiveModel model, Values values) {
    cohesion = model.cohesion;
    clock = model.clock;
    zeroRuns = model.zeroRuns;
    least = cohesion.minLength();
    settling = model.scales.settling();
    perSettled = 1 / (6.0 * settling * settling);
    lag = settling == 0 ? 0 : settling - settled(settling);
    rate = rateOf(values);
    intensity = Fast.log1p(rate / (1 - rate));
    shape = shapeOf(values);
    logSettledChance = Fast.log(rate);
  }

  private static double rateOf(Values values) {
    return Math.min(1 - 1e-12, values.get(AdditiveModel.RATE));
  }

  /** A whole shape makes a power a few multiplications. */
  private static int shapeOf(Values values) {
    return shapeAt(values.get(AdditiveModel.REGULARITY));
  }

  public static int shapeAt(double regularity) {
    return 1 + (int) Math.ceil(Math.min(MOST_REGULAR, regularity));
  }

  /** Whether other values give this same process. */
  public boolean isFor(Values values) {
    return rate == rateOf(values) && shape == shapeOf(values);
  }

  /** Whether a settled block has the same chance of ending in every unit of time. */
  public boolean isMemoryless() {
    return shape == 1 && least == 1;
  }

  /** Returns roughly the rate that suits a partition of n steps best, at this shape. */
  public double likeliestRate(int[] sites, int n) {
    double total = 0;
    for (int i = 0; i <= sites.length; i++) {
      int from = i == 0 ? 0 : sites[i - 1];
      int to = i == sites.length ? n : sites[i];
      // A block ends within its last step, and among many blocks that half step tells.
      total += (cumulative(from, to - 1) + cumulative(from, to)) / 2;
    }
    return chanceOf(intensity * Fast.exp(Fast.log((sites.length + 0.3) / total) / shape));
  }

  /** Returns the sum of the squares of 1 to {@code age}, each over the settling time. */
  private double settled(double age) {
    return age * (age + 1) * (2 * age + 1) * perSettled;
  }

  /** Returns the steps that a block of this age has been at risk, its first ones counting less. */
  public double exposure(double age) {
    return age < settling ? settled(age) : age - lag;
  }

  /** Returns the cumulative hazard that a block from one step has met by a later one. */
  private double cumulative(int from, int step) {
    return cumulative(clock.age(from, step));
  }

  /** The ages under the least length do not count. */
  private double spared(int from) {
    return cumulative(from, from + least - 1);
  }

  private double cumulative(double age) {
    double scaled = intensity * exposure(age);
    double power = scaled;
    for (int i = 1; i < shape; i++) {
      power *= scaled;
    }
    return power;
  }

  private static double chanceOf(double hazard) {
    return hazard < 0.01
        ? hazard * (1 - hazard * (0.5 - hazard * (1.0 / 6 - hazard * (1.0 / 24))))
        : 1 - Fast.exp(-hazard);
  }

  /** Returns the chance that a block of so many steps ends at a site that nothing constrains. */
  public double chance(int age, int site) {
    int from = site - age;
    return age < least ? 0 : chanceOf(cumulative(from, site) - cumulative(from, site - 1));
  }

  /** Does so for a block that may be older than the clock, given its age by that a step before. */
  public double chance(int age, double clockAge, int site) {
    return age < least
        ? 0
        : chanceOf(cumulative(clockAge + clock.hazard(site)) - cumulative(clockAge));
  }

  /** Returns the chance of a break at a site of n steps if constraints fix it, and otherwise -1. */
  public double forcedChance(int site, int n) {
    int limit = cohesion.nextKnown(site - 1, n);
    return limit == site ? 1 : site > limit - least ? 0 : -1;
  }

  /** Returns {@link #chance} to a caller that asks again and again. */
  public double rememberedChance(int age, int site) {
    if (age >= chances.length) {
      if (age >= MOST_REMEMBERED || !clock.hasEvenHazard()) {
        return chance(age, site);
      }
      int known = chances.length;
      chances = Arrays.copyOf(chances, 2 * age + 64);
      for (int older = known; older < chances.length; older++) {
        chances[older] = chance(older, site);
      }
    }
    return chances[age];
  }

  /** Returns the log probability that the block starting at {@code from} ends at {@code to}. */
  public double logBlock(int from, int to, int n) {
    int limit = cohesion.nextKnown(from, n);
    int age = to - from;
    if (to == limit) {
      return age < least
          ? Double.NEGATIVE_INFINITY
          : spared(from) - cumulative(from, from + Math.max(least - 1, age - least));
    }
    if (age < least || to > limit - least || zeroRuns.bars(to)) {
      return Double.NEGATIVE_INFINITY;
    }
    return spared(from)
        + logShared(age, to)
        + (clock.hasEvenHazard()
            ? logLength(age)
            : Fast.log(chance(age, to)) - cumulative(from, to - 1));
  }

  /** Returns the log of what shared odds multiply the probability of a block that ends here by. */
  private double logShared(int age, int site) {
    double odds = clock.sharedOdds(site);
    return odds == 0 ? 0 : Fast.log1p(odds / Math.max(1e-300, rememberedChance(age, site)));
  }

  /**
   * Writes to {@code out[at + site]}, for sites {@code first} to {@code last - 1} inside the block
   * from {@code from} to {@code to}, the log odds of splitting it there, plus {@code added}.
   */
  void logSplitOdds(
      int from, int to, int n, int first, int last, double added, double[] out, int at) {
    if (first >= last) {
      return;
    }
    double rest = added - logBlock(from, to, n);
    boolean open = to == cohesion.nextKnown(from, n);
    int oldest = open ? last - from : Math.max(last - from, to - first + 1);
    remember(shape > 1 ? oldest : settling);
    boolean plain = least == 1 && clock.hasEvenHazard() && zeroRuns.isEmpty();
    for (int site = first; site < last; site++) {
      if (!plain) {
        out[at + site] = rest + logBlock(from, site, n) + logBlock(site, to, n);
        continue;
      }
      double right = open ? -cumulative(to - site - 1) : logLength(to - site);
      out[at + site] = rest + logLength(site - from) + right;
      if (shape == 1 && site - from >= settling && to - site > settling) {
        int end = Math.min(last, to - settling);
        Arrays.fill(out, at + site, at + end, out[at + site]);
        site = end - 1;
      }
    }
    for (int site = first; plain && clock.isShared() && site < last; site++) {
      out[at + site] += logShared(site - from, site) + (open ? 0 : logShared(to - site, to));
    }
  }

  /** Tabulates {@link #logLength} below this age, since sweeps ask again and again. */
  private void remember(int age) {
    int known = logLengths.length;
    if (age > known && age < MOST_REMEMBERED) {
      logLengths = Arrays.copyOf(logLengths, age + age / 4);
      double before = cumulative(known - 1);
      for (int older = known; older < logLengths.length; older++) {
        double after = cumulative(older);
        logLengths[older] = Fast.log(chanceOf(after - before)) - before;
        before = after;
      }
    }
  }

  /** Returns the log probability of a block's length, with no least one. */
  private double logLength(int age) {
    if (age < logLengths.length) {
      return logLengths[age];
    }
    double before = cumulative(age - 1);
    boolean settled = shape == 1 && age >= settling;
    return (settled ? logSettledChance : Fast.log(chanceOf(cumulative(age) - before))) - before;
  }

  /** Returns the log probability of a partition of n steps. */
  public double logPartition(int[] sites, int n) {
    double total = 0;
    for (int i = 0; i <= sites.length; i++) {
      total += logBlock(i == 0 ? 0 : sites[i - 1], i == sites.length ? n : sites[i], n);
    }
    return total;
  }

  /** Returns the prior probabilities of 0, 1, 2, ... breaks, by a simulation with a fixed seed. */
  public static double[] countProbabilities(AdditiveModel model, Monitor monitor) {
    int n = model.steps.count();
    int runs = Math.max(400, Math.min(20_000, 100_000_000 / n));
    SplittableRandom random = new SplittableRandom(0);
    double[] probabilities = new double[n];
    for (int run = 0; run < runs; run++) {
      monitor.check();
      Renewal renewal = new Renewal(model, new Values(model, model.drawCoordinates(random)));
      probabilities[renewal.drawCount(n, random)] += 1.0 / runs;
    }
    return probabilities;
  }

  private int drawCount(int n, SplittableRandom random) {
    int count = 0;
    for (int from = 0; from < n; count++) {
      int limit = cohesion.nextKnown(from, n);
      double reach = spared(from) - Variates.logUniform(random);
      // Bisection, for the first site by which the hazard has reached that.
      int end = limit - least + 1;
      for (int low = from + least; low < end; ) {
        int middle = (low + end) >>> 1;
        if (cumulative(from, middle) >= reach) {
          end = middle;
        } else {
          low = middle + 1;
        }
      }
      from = end <= limit - least ? end : limit;
    }
    return count - 1;
  }
}
