package org.dglmppm.additive.shared;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Variates;

/** The moves on the shared events. */
final class EventMoves {
  /** The chance of taking no event out, where there are some. */
  private static final double KEEP = 0.25;

  /** Takes the weights of a relocation while they are current, and what one such counts for. */
  interface Observer {
    void observe(EventWeights weights, List<JumpScores> series, double count);
  }

  private final Events events;
  private final List<Member> members;
  private final List<JumpScores> series;
  private final EventWeights weights;
  private final int[] atRisk;
  private final SplittableRandom random;

  EventMoves(Events events, List<Member> members, SplittableRandom random) {
    this.events = events;
    this.members = members;
    this.random = random;
    series = members.stream().map(JumpScores::new).toList();
    atRisk = new int[events.times()];
    Arrays.setAll(atRisk, gap -> (int) members.stream().filter(m -> m.siteOf(gap) > 0).count());
    weights = new EventWeights(events, atRisk);
  }

  private void set(int gap, int point) {
    if (gap > 0 && events.at(gap) != point) {
      events.set(gap, point);
      members.forEach(member -> member.follow(events, gap));
    }
  }

  /** Redraws the event of each gap in which some series breaks, given all breaks. */
  void followBreaks() {
    BitSet broken = new BitSet();
    for (Member member : members) {
      for (int site : member.steps.ofAll(member.state.labels.breaks())) {
        if (member.open.get(site)) {
          broken.set(member.places[site - 1] + 1, member.places[site] + 1);
        }
      }
    }
    broken.stream().forEach(this::redraw);
  }

  private void redraw(int gap) {
    set(gap, Events.NONE);
    double[] sums = new double[Events.CHANCES + 1];
    double logOdds = events.logOddsOfAnother(gap);
    for (int point = 0; point < Events.CHANCES; point++) {
      sums[point + 1] = logOdds + Events.logIdle(point, atRisk[gap]);
    }
    for (Member member : members) {
      int site = member.siteOf(gap);
      double leverage = member.breaksAt(site) ? member.leverage(site) : 0;
      for (int point = 0; leverage > 0 && point < Events.CHANCES; point++) {
        sums[point + 1] += Fast.log1p(Events.odds(point) * leverage);
      }
    }
    double top = Arrays.stream(sums).max().orElseThrow();
    Arrays.setAll(sums, i -> (i == 0 ? 0 : sums[i - 1]) + Fast.exp(sums[i] - top));
    set(gap, Variates.pick(sums, sums.length, random) - 1);
  }

  /**
   * Takes one event, or none, out with the jumps that it caused, and puts one, or none, back in any
   * gap, with all series' jumps there summed out. So it finds a change too faint in any one series,
   * and moves one as a whole.
   */
  void relocate(Observer observer) {
    int[] gaps = events.gaps();
    int old = gaps.length > 0 && random.nextDouble() > KEEP ? gaps[random.nextInt(gaps.length)] : 0;
    int oldPoint = events.at(old);
    set(old, Events.NONE);
    for (JumpScores one : series) {
      one.begin(old, Events.odds(oldPoint), random);
      one.score();
    }
    // Each outcome is weighted by the chance that it would have led to these events being left.
    double taking = (1 - KEEP) / (events.count() + 1);
    boolean sound = weights.weigh(series, Math.log(taking / (events.count() == 0 ? 1 : KEEP)));
    int outcome = sound ? weights.draw(random) : 0;
    int gap = outcome / Events.CHANCES;
    if (sound) {
      observer.observe(weights, series, 1 / taking);
      series.forEach(one -> one.offer(gap, Events.odds(outcome % Events.CHANCES), random));
    }
    if (sound && keepPaths()) {
      set(gap, outcome % Events.CHANCES);
    } else {
      series.forEach(JumpScores::undo);
      set(old, oldPoint);
    }
  }

  /** Outside the Normal family the scores are approximate, and the true likelihood decides. */
  private boolean keepPaths() {
    List<JumpScores> edited = new ArrayList<>(series);
    edited.removeIf(one -> !one.isEdited());
    double logRatio = 0;
    for (JumpScores one : edited) {
      logRatio += one.proposePath();
    }
    boolean accepted = Variates.logUniform(random) < logRatio;
    if (accepted) {
      edited.forEach(JumpScores::keepPath);
    }
    return accepted;
  }
}
