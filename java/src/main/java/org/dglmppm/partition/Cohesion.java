package org.dglmppm.partition;

import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;

/**
 * Yao's prior on partitions, conditioned on the breaks known in advance and on every block being
 * long enough. Site r (1 to n - 1) lies between the r-th observation and the next; it is free
 * unless known. A count is always of breaks at free sites.
 */
public final class Cohesion {
  private final Prior rate;
  private final int minLength;
  private final int[] known;
  private final BitSet isKnown = new BitSet();

  /** Takes a fixed or Beta change rate, and the known sites in increasing order. */
  public Cohesion(Prior rate, int minLength, int[] known) {
    this.rate = rate;
    this.minLength = minLength;
    this.known = known.clone();
    Arrays.stream(known).forEach(isKnown::set);
  }

  public Prior rate() {
    return rate;
  }

  public int minLength() {
    return minLength;
  }

  public int knownCount() {
    return known.length;
  }

  public boolean isKnown(int site) {
    return isKnown.get(site);
  }

  /** Returns the first known site after this one, or {@code none}. */
  public int nextKnown(int site, int none) {
    if (known.length == 0) {
      return none;
    }
    int position = Arrays.binarySearch(known, site + 1);
    position = position < 0 ? -position - 1 : position;
    return position < known.length ? Math.min(none, known[position]) : none;
  }

  /** Whether a known break follows this site too closely for a block between them. */
  public boolean precedesKnown(int site) {
    int next = isKnown.nextSetBit(site + 1);
    return next >= 0 && next - site < minLength;
  }

  /** Whether the rate is 0 or 1, which leaves one possible partition. */
  public boolean isCertain() {
    return rate instanceof Prior.Fixed fixed && (fixed.known() == 0 || fixed.known() == 1);
  }

  /** Returns the number of free sites among the first {@code n} observations. */
  public int freeSites(int n) {
    int position = Arrays.binarySearch(known, n);
    return n - 1 - (position < 0 ? -position - 1 : position);
  }

  /** Returns the breaks that every partition of n observations has. */
  public boolean[] requiredBreaks(int n) {
    boolean[] breaks = new boolean[n];
    boolean everywhere = isCertain() && rate.value(0) == 1;
    for (int site = 1; site < n; site++) {
      breaks[site] = everywhere || isKnown(site);
    }
    return breaks;
  }

  /**
   * Returns the chance of a break at one more free site, given {@code count} among {@code sites}.
   */
  public double hazard(int count, int sites) {
    return rate instanceof Prior.BetaLaw law
        ? (law.a() + count) / (law.a() + law.b() + sites)
        : rate.value(0);
  }

  /** Returns the log odds of a break at one of {@code sites}, given {@code others} at the rest. */
  public double logOdds(int others, int sites) {
    double hazard = hazard(others, sites - 1);
    return Fast.log(hazard / (1 - hazard));
  }

  /** Returns the log probability of one pattern of breaks, before conditioning on block lengths. */
  public double logWeight(int count, int sites) {
    if (rate instanceof Prior.BetaLaw law) {
      return Special.logRising(law.a(), count)
          + Special.logRising(law.b(), sites - count)
          - Special.logRising(law.a() + law.b(), sites);
    }
    double p = rate.value(0);
    return (count == 0 ? 0 : count * Math.log(p))
        + (count == sites ? 0 : (sites - count) * Math.log1p(-p));
  }

  /** Draws the rate's coordinate given the count. */
  public double drawRate(int count, int sites, SplittableRandom random) {
    return rate instanceof Prior.BetaLaw law
        ? Variates.logitBeta(law.a() + count, law.b() + sites - count, random)
        : 0;
  }

  /** Whether a break at this site would keep both of its blocks long enough. */
  public boolean hasRoom(boolean[] breaks, int site) {
    if (site < minLength || site > breaks.length - minLength) {
      return false;
    }
    for (int gap = 1; gap < minLength; gap++) {
      if (breaks[site - gap] || breaks[site + gap]) {
        return false;
      }
    }
    return true;
  }

  /** Returns, for each count, the log probability of having it with every block long enough. */
  public double[] logCountWeights(int n, Monitor monitor) {
    int sites = freeSites(n);
    double[] ways = minLength == 1 ? logWays(sites + 1) : logWaysAroundKnown(n, monitor);
    for (int count = 0; count < ways.length; count++) {
      ways[count] += logWeight(count, sites);
    }
    return ways;
  }

  /** Returns the log probability that every block is long enough. */
  public double logNormalizer(int n, Monitor monitor) {
    return minLength == 1
        ? 0
        : Arrays.stream(logCountWeights(n, monitor))
            .reduce(Double.NEGATIVE_INFINITY, Special::logAdd);
  }

  private double[] logWaysAroundKnown(int n, Monitor monitor) {
    double[] ways = {0};
    for (int i = 0; i <= known.length; i++) {
      double[] stretch = logWays((i < known.length ? known[i] : n) - (i > 0 ? known[i - 1] : 0));
      double[] joined = new double[ways.length + stretch.length - 1];
      Arrays.fill(joined, Double.NEGATIVE_INFINITY);
      for (int a = 0; a < ways.length; a++) {
        monitor.check();
        for (int b = 0; b < stretch.length; b++) {
          joined[a + b] = Special.logAdd(joined[a + b], ways[a] + stretch[b]);
        }
      }
      ways = joined;
    }
    return ways;
  }

  /** Returns the log number of ways to cut a stretch 0, 1, 2, ... times. */
  private double[] logWays(int length) {
    double[] ways = new double[Math.max(1, length / minLength)];
    for (int cuts = 1; cuts < ways.length; cuts++) {
      int slack = length - (cuts + 1) * minLength;
      ways[cuts] = Special.logRising(slack + 1, cuts) - Special.logRising(1, cuts);
    }
    return ways;
  }
}
