package org.dglmppm.additive.shared;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What a joint chain keeps of its draws. A shared change is an event in which two series or more
 * break, or either end of an episode of the common noise that plainly moves as many.
 */
public final class SharedTally {
  public static final List<String> DRAW_COLUMNS =
      List.of("shared_changes", "shared_breaks", "shared_place", "common_noise");
  public static final List<String> CHANGE_COLUMNS = List.of("draw", "gap", "series");
  public static final List<String> MEMBER_COLUMNS = List.of("gap", "series", "rises", "falls");

  private final List<Member> members;
  private final DoubleStream.Builder draws = DoubleStream.builder();
  private final DoubleStream.Builder changes = DoubleStream.builder();

  /**
   * By gap, and then by series: the draws in which it rose and fell in a shared change there. A
   * break that leaves the level alone counts as both.
   */
  private final Map<Integer, int[][]> takers = new TreeMap<>();

  /** By series and then site, sums of the share of the others that an episode moves there. */
  private final double[][] byEpisodes;

  // By series and then site, sums of an event's chance: as drawn, and as relocations expected it
  // given all series and given the others.
  private final double[][] drawn;
  private final double[][] givenAll;
  private final double[][] givenOthers;
  private int count;

  SharedTally(List<Member> members) {
    this.members = members;
    drawn = bySite();
    byEpisodes = bySite();
    givenAll = bySite();
    givenOthers = bySite();
  }

  private double[][] bySite() {
    return members.stream().map(one -> new double[one.places.length]).toArray(double[][]::new);
  }

  void add(Events events, CommonNoise noise) {
    // By gap, how each series moves; NaN if it takes no part.
    Map<Integer, double[]> found = new TreeMap<>();
    for (int[] episode : noise.episodes()) {
      double height = noise.factor[(episode[0] + episode[1]) / 2];
      found.put(episode[0], movesByNoise(noise, episode[0], height));
      found.put(episode[1] + 1, movesByNoise(noise, episode[1] + 1, -height));
    }
    for (int gap : events.gaps()) {
      double[] moves = found.computeIfAbsent(gap, key -> noMoves());
      for (int i = 0; i < moves.length; i++) {
        int site = members.get(i).siteOf(gap);
        drawn[i][site] += Events.chance(events.at(gap));
        moves[i] = members.get(i).breaksAt(site) ? members.get(i).levelJump(site) : moves[i];
      }
    }
    found.values().removeIf(moves -> countOf(moves) < 2);
    found.forEach(this::addChange);
    draws
        .add(found.size())
        .add(found.values().stream().mapToInt(SharedTally::countOf).sum())
        .add(found.keySet().stream().mapToInt(gap -> gap).average().orElse(0))
        .add(noise.size());
    count++;
  }

  private double[] noMoves() {
    return members.stream().mapToDouble(member -> Double.NaN).toArray();
  }

  private static int countOf(double[] moves) {
    return (int) Arrays.stream(moves).filter(move -> !Double.isNaN(move)).count();
  }

  private double[] movesByNoise(CommonNoise noise, int gap, double height) {
    double[] moves = noMoves();
    for (int i = 0; i < moves.length; i++) {
      Exposure one = noise.exposures.get(i);
      boolean moved = one.member.siteOf(gap) > 0 && Math.abs(one.loading * height) > 2 * one.unit;
      moves[i] = moved ? one.loading * height : Double.NaN;
    }
    double moved = countOf(moves);
    for (int i = 0; i < moves.length; i++) {
      double others = moved - (Double.isNaN(moves[i]) ? 0 : 1);
      byEpisodes[i][members.get(i).siteOf(gap)] += others / moves.length;
    }
    return moves;
  }

  private void addChange(int gap, double[] moves) {
    changes.add(count).add(gap).add(countOf(moves));
    int[][] counts = takers.computeIfAbsent(gap, key -> new int[moves.length][2]);
    for (int i = 0; i < moves.length; i++) {
      counts[i][0] += moves[i] >= 0 ? 1 : 0;
      counts[i][1] += moves[i] <= 0 ? 1 : 0;
    }
  }

  void observe(EventWeights weights, List<JumpScores> series, double weight) {
    for (int i = 0; i < series.size(); i++) {
      weights.addChances(series.get(i), weight, givenAll[i], givenOthers[i]);
    }
  }

  /** Returns the {@link #DRAW_COLUMNS}. Ask only once. */
  public double[] draws() {
    return draws.build().toArray();
  }

  /** Returns the {@link #CHANGE_COLUMNS} of every draw's shared changes. Ask only once. */
  public double[] changes() {
    return changes.build().toArray();
  }

  /** Returns the {@link #MEMBER_COLUMNS} of each series that ever took part in a gap. */
  public double[] members() {
    DoubleStream.Builder table = DoubleStream.builder();
    takers.forEach(
        (gap, counts) ->
            IntStream.range(0, counts.length)
                .filter(i -> counts[i][0] + counts[i][1] > 0)
                .forEach(i -> table.add(gap).add(i).add(counts[i][0]).add(counts[i][1])));
    return table.build().toArray();
  }

  /**
   * Returns, for each step of each series in turn, the chance that an event breaks it there given
   * only the other series. Which events the relocations happened to take out cancels in the ratio.
   */
  public double[] chances() {
    DoubleStream.Builder all = DoubleStream.builder();
    for (int i = 0; i < drawn.length; i++) {
      for (int site = 0; site < drawn[i].length; site++) {
        double ratio = givenAll[i][site] > 0 ? givenOthers[i][site] / givenAll[i][site] : 1;
        all.add(
            site == 0 ? 0 : Math.min(1, (ratio * drawn[i][site] + byEpisodes[i][site]) / count));
      }
    }
    return all.build().toArray();
  }
}
