package org.dglmppm.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Special;

/**
 * Stretches where the series left its course and came back. A scan statistic finds them, and each
 * is judged by how far other stretches of its length stray, which allows for drift and
 * autocorrelation.
 */
public final class Episodes {
  /**
   * The first and last step from 1; the excess in response units; whether the series ends in it.
   */
  public static final List<String> COLUMNS =
      List.of("first", "last", "prob", "excess", "lower", "upper", "ongoing");

  /** The prior odds against an episode at a given step, per step of the series. */
  private static final double RARITY = 50;

  private static final int LONGEST = 500;
  private static final int SHORTEST_PAST = 5;

  /** Enough other windows to judge one by. */
  private static final int MOST_OTHERS = 300;

  /** In sds: a step that lies so far out next to an episode is part of it. */
  private static final double EDGE = 1.5;

  /** {@code spread} is the sd of the scores of other windows, and at least 1. */
  private record Found(Window window, double spread, double logOdds) {}

  private final Model model;
  private final Adjusted adjusted;
  private final Track series;
  private final int n;
  private final double logRarity;

  public Episodes(Model model, Design design, Course course) {
    this.model = model;
    adjusted = new Adjusted(model, design, course);
    series = adjusted.track;
    n = series.count();
    logRarity = Math.log(RARITY * n);
  }

  /** Returns the {@link #COLUMNS} of each episode with at least this probability, in time order. */
  public double[] find(double level, double leastProbability, Monitor monitor) {
    double least = Special.logit(Math.max(0.01, Math.min(1 - 1e-12, leastProbability)));
    List<Window> all = new ArrayList<>();
    for (int length = 2; length <= Math.min(LONGEST, n / 4); length += 1 + length / 4) {
      monitor.check();
      scan(length, Math.sqrt(2 * (logRarity + Math.min(0, least))), all);
    }
    return settle(apart(all)).stream()
        .filter(found -> found.logOdds >= least)
        .sorted(Comparator.comparingInt(found -> found.window.from()))
        .flatMapToDouble(found -> Arrays.stream(row(widen(found.window), found, level)))
        .toArray();
  }

  /** Returns the strongest that do not touch, as far as they leave two thirds of the series. */
  private List<Window> apart(List<Window> all) {
    all.sort(Comparator.comparingDouble(window -> -Math.abs(window.score())));
    List<Window> chosen = new ArrayList<>();
    BitSet[] taken = {new BitSet(), new BitSet()};
    int left = n / 3;
    for (Window core : all) {
      Window window = widen(core);
      int side = core.score() > 0 ? 1 : 0;
      // With an episode in its flank, an ordinary stretch would seem one the other way.
      boolean isEcho = !taken[1 - side].get(window.start(), window.end()).isEmpty();
      if (core.length() <= left
          && !isEcho
          && taken[side].get(window.from() - 1, window.to() + 1).isEmpty()) {
        taken[side].set(window.from(), window.to());
        left -= core.length();
        chosen.add(core);
      }
    }
    return chosen;
  }

  /**
   * Episodes would hide one another, so all are cut out of the series that judges them. Those that
   * fail even so are put back, and the rest judged again.
   */
  private List<Found> settle(List<Window> candidates) {
    List<Found> settled = new ArrayList<>();
    List<Found> standing = candidates.stream().map(window -> new Found(window, 1, 0)).toList();
    for (int before = 0; before != standing.size(); ) {
      before = standing.size();
      BitSet cut = new BitSet();
      standing.stream()
          .map(found -> widen(found.window))
          .forEach(window -> cut.set(window.from(), window.to()));
      Track rest = series.without(cut);
      List<Found> judged = standing.stream().map(found -> judge(found.window, rest)).toList();
      judged.stream().filter(found -> found.logOdds < 0).forEach(settled::add);
      standing = judged.stream().filter(found -> found.logOdds >= 0).toList();
    }
    settled.addAll(standing);
    return settled;
  }

  /** What lasts a tenth of the series is a change, unless it has stayed back half as long. */
  private boolean isAllowed(Window window) {
    boolean cameBack = 2 * (n - window.to()) >= window.length();
    return window.length() >= 2
        && window.to() <= n
        && window.from() >= Math.max(SHORTEST_PAST, window.length() / 2)
        && window.length() <= (cameBack ? n / 4 : n / 10);
  }

  private double strength(Window window) {
    return isAllowed(window) && window.standsAlone() ? Math.abs(window.score()) : 0;
  }

  private void scan(int length, double leastScore, List<Window> all) {
    for (int from = 1; from + length <= n; from++) {
      Window window = new Window(series, from, from + length);
      if (strength(window) >= leastScore) {
        window = climb(window);
        all.add(window);
        from = Math.max(from, window.from() + window.length() / 2);
      }
    }
  }

  /** Moves the ends while that raises the score. */
  private Window climb(Window start) {
    Window best = start;
    for (boolean moved = true; moved; ) {
      moved = false;
      for (int way = 0; way < 9; way++) {
        Window next = new Window(series, best.from() + way / 3 - 1, best.to() + way % 3 - 1);
        if (strength(next) > strength(best)) {
          best = next;
          moved = true;
        }
      }
    }
    return best;
  }

  private Window widen(Window core) {
    double level = core.course(!core.isOngoing());
    double edge = Math.signum(core.score()) * EDGE * core.noise();
    IntPredicate isOut = i -> (series.mean(i, i + 1) - level) / edge > 1;
    int from = core.from();
    int to = core.to();
    while (from > Math.max(2, core.from() - core.length()) && isOut.test(from - 1)) {
      from--;
    }
    while (to < Math.min(n, core.to() + core.length()) && isOut.test(to)) {
      to++;
    }
    return new Window(series, from, to);
  }

  /** Judges a window by those of the rest of the series. */
  private Found judge(Window window, Track rest) {
    // A long window has too few peers, so shorter ones stand in, as if they strayed by drift.
    int length = Math.max(2, Math.min(window.length(), n / 12));
    int stride = 1 + length / 4;
    double[] others = otherScores(window, rest, length, stride);
    double most = others.length == 0 ? 0 : 4 * Math.max(0.675, others[others.length / 2]);
    double variance =
        Arrays.stream(others).map(z -> Math.pow(Math.min(most, z), 2)).average().orElse(1);
    double surplus = Math.max(0, variance - 1) * Math.pow((double) window.length() / length, 2);
    double squared = Math.pow(window.score(), 2) / (1 + surplus);
    // Student's law allows for the error of that surplus, by Satterthwaite's degrees of freedom.
    double freedom =
        (1.0 + others.length * stride / (1.0 + length)) * Math.pow(1 + 1 / (surplus + 1e-6), 2);
    double logFactor = (freedom + 1) / 2 * Math.log1p(squared / freedom);
    // So many spikes may also fall together by chance.
    double bySpikes =
        -window.length() * Math.log(adjusted.spikeShare(window.score())) - Math.log(n);
    return new Found(window, Math.sqrt(1 + surplus), Math.min(logFactor - logRarity, bySpikes - 2));
  }

  /** Returns the sorted sizes of the scores of the nearest windows in that rest. */
  private double[] otherScores(Window window, Track rest, int length, int stride) {
    int span = MOST_OTHERS * stride;
    int first = Math.max(SHORTEST_PAST, Math.min(rest.count() - span, window.from() - span / 2));
    return IntStream.iterate(
            first,
            from -> from + length < Math.min(rest.count(), first + span),
            from -> from + stride)
        .mapToObj(from -> new Window(rest, from, from + length))
        .mapToDouble(other -> Math.abs(other.score(!window.isOngoing())))
        .sorted()
        .toArray();
  }

  private double[] row(Window window, Found found, double level) {
    Excess excess = Excess.of(model, adjusted, window, found.spread, level);
    return new double[] {
      adjusted.steps[window.from()] + 1,
      adjusted.steps[window.to() - 1] + 1,
      Special.logistic(found.logOdds),
      excess.estimate(),
      excess.lower(),
      excess.upper(),
      window.isOngoing() ? 1 : 0
    };
  }
}
