package org.dglmppm.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.dglmppm.model.Draws;
import org.dglmppm.numeric.Monitor;

/**
 * Groups break sites into changes. Sites belong to one change when they are alternatives: draws
 * without a break at one tend to have a break at the other. Distinct changes, and the scatter of
 * idle breaks, occur regardless of each other.
 */
public final class ChangeRegions {
  /** The limits of a change's place, and the probability of a break within them. */
  public static final List<String> COLUMNS = List.of("lower", "upper", "prob");

  /** A group in fewer draws than this is no obstacle to the growth of another. */
  private static final double LEAST_SHARE = 0.1;

  /** Changes this close enclose a block too short to stand alone. */
  private static final int TOUCHING = 2;

  /** The first and last site at which a change may lie. */
  public record Region(int lower, int upper) {}

  private final int n;
  private final int total;
  private final int[][] drawsAt;
  private final double background;
  private final boolean[] claimed;
  private final BitSet blind;
  private final BitSet inside = new BitSet();

  /** Reads up to {@code most} draws of partitions of n rows. */
  public ChangeRegions(Draws draws, int n, int most) {
    this(draws, n, most, new BitSet());
  }

  /** Takes also the sites that no response tells from the one before. Their breaks count there. */
  public ChangeRegions(Draws draws, int n, int most, BitSet blind) {
    this.blind = blind;
    this.n = n;
    total = Math.min(most, draws.count());
    int[] counts = new int[n];
    draws.visit(
        n,
        most,
        (sites, draw) -> {
          for (int site : sighted(sites)) {
            counts[site]++;
          }
        });
    background =
        Arrays.stream(counts).asDoubleStream().sum() / total / (n - 1 - blind.cardinality());
    drawsAt = new int[n][];
    Arrays.setAll(drawsAt, site -> new int[counts[site]]);
    draws.visit(
        n,
        most,
        (sites, draw) -> {
          for (int site : sighted(sites)) {
            drawsAt[site][--counts[site]] = draw;
          }
        });
    claimed = new boolean[n];
  }

  private int[] sighted(int[] sites) {
    return blind.isEmpty()
        ? sites
        : Arrays.stream(sites).map(blind::previousClearBit).distinct().toArray();
  }

  /** Returns the {@link #COLUMNS} of each change with at least this probability, in time order. */
  public double[] find(double level, double leastProbability, Monitor monitor) {
    return describe(mergeTouching(separate(level, leastProbability, monitor)));
  }

  /** Returns the intervals of those changes, however close together they are. */
  public List<Region> separate(double level, double leastProbability, Monitor monitor) {
    List<Region> regions = new ArrayList<>();
    boolean[] tried = new boolean[n];
    for (int seed : byProbability(1, n - 1)) {
      if (!tried[seed] && drawsAt[seed].length > background * total) {
        monitor.check();
        Region region = grow(seed);
        Arrays.fill(tried, region.lower, region.upper + 1, true);
        if (probability(region) >= Math.min(LEAST_SHARE, leastProbability)) {
          Arrays.fill(claimed, region.lower, region.upper + 1, true);
          regions.add(interval(region, level));
        }
      }
    }
    regions.removeIf(region -> probability(region) < leastProbability);
    regions.sort(Comparator.comparingInt(Region::lower));
    return regions;
  }

  /** Returns the {@link #COLUMNS} of the intervals whose limits are given. */
  public double[] describe(int[] lowers, int[] uppers) {
    return describe(
        IntStream.range(0, lowers.length).mapToObj(i -> new Region(lowers[i], uppers[i])).toList());
  }

  public double[] describe(List<Region> regions) {
    return regions.stream()
        .flatMapToDouble(region -> DoubleStream.of(region.lower, region.upper, probability(region)))
        .toArray();
  }

  private int[] byProbability(int lower, int upper) {
    return IntStream.rangeClosed(lower, upper)
        .filter(site -> drawsAt[site].length > 0)
        .boxed()
        .sorted(Comparator.comparingInt(site -> -drawsAt[site].length))
        .mapToInt(site -> site)
        .toArray();
  }

  /** Returns the share of draws with a break in the region, and marks them as inside. */
  public double probability(Region region) {
    inside.clear();
    for (int site = region.lower; site <= region.upper; site++) {
      for (int draw : drawsAt[site]) {
        inside.set(draw);
      }
    }
    return (double) inside.cardinality() / total;
  }

  /** Returns the share of draws with a break at a site. */
  public double probability(int site) {
    return (double) drawsAt[site].length / total;
  }

  private Region grow(int seed) {
    Region region = new Region(seed, seed);
    while (probability(region) < 1) {
      Region wider = new Region(reach(region.lower, -1), reach(region.upper, 1));
      // A record's own equals takes a new JVM some 20 ms to link.
      if (wider.lower == region.lower && wider.upper == region.upper) {
        break;
      }
      region = wider;
    }
    return region;
  }

  /** Returns the site out to which breaks are most clearly alternatives to those inside. */
  private int reach(int edge, int direction) {
    int with = inside.cardinality();
    int best = edge;
    double bestGain = 0;
    double gain = 0;
    for (int site = edge + direction;
        site > 0 && site < n && !claimed[site] && gain > bestGain - 1;
        site += direction) {
      int shared = 0;
      for (int draw : drawsAt[site]) {
        shared += inside.get(draw) ? 1 : 0;
      }
      gain +=
          (double) (drawsAt[site].length - shared) / (total - with)
              - 2.0 * shared / with
              - (blind.get(site) ? 0 : 0.25 * background);
      if (gain > bestGain) {
        bestGain = gain;
        best = site;
      }
    }
    return best;
  }

  /** Returns central limits for the place; a draw with several breaks counts at its likeliest. */
  private Region interval(Region region, double level) {
    int[] votes = new int[region.upper - region.lower + 1];
    inside.clear();
    for (int site : byProbability(region.lower, region.upper)) {
      for (int draw : drawsAt[site]) {
        votes[site - region.lower] += inside.get(draw) ? 0 : 1;
        inside.set(draw);
      }
    }
    double tail = (1 - level) / 2 * inside.cardinality();
    int first = 0;
    for (int seen = votes[first]; seen <= tail; seen += votes[first]) {
      first++;
    }
    int last = votes.length - 1;
    for (int seen = votes[last]; seen <= tail; seen += votes[last]) {
      last--;
    }
    return new Region(region.lower + first, blind.nextClearBit(region.lower + last + 1) - 1);
  }

  /** Joins changes that enclose a block too short to stand alone. */
  public static List<Region> mergeTouching(List<Region> regions) {
    List<Region> merged = new ArrayList<>();
    for (Region region : regions) {
      int last = merged.size() - 1;
      if (last >= 0 && region.lower - merged.get(last).upper <= TOUCHING) {
        merged.set(last, new Region(merged.get(last).lower, region.upper));
      } else {
        merged.add(region);
      }
    }
    return merged;
  }
}
