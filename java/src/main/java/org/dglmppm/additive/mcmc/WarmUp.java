package org.dglmppm.additive.mcmc;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.dglmppm.additive.kalman.Anchors;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;
import org.dglmppm.run.Schedule;

/**
 * The warm-up, in three stages between which the chains pool what they have found. In the first,
 * every other chain may explain the level only by steps, so that this reading is explored however
 * hard it is to reach. A chain whose reading then proves far worse than a neighbour's adopts that.
 */
final class WarmUp {
  /** In log evidence: well beyond the error of comparing two single draws. */
  private static final double FAR_WORSE = 10;

  /** Each group costs a pass of run lengths, so they grow with the draws there are to group. */
  private static final int FIRST_GROUPS = 3;

  private static final int LATER_GROUPS = 10;
  private static final int FINAL_GROUPS = 16;

  private final AdditiveModel model;
  private final Schedule schedule;
  private final Monitor monitor;
  private final List<Chain> chains = new ArrayList<>();
  private final List<Grouping.Visit> allVisits = new ArrayList<>();

  /** They differ most, so they stay on offer however seldom the chains return to them. */
  private List<List<double[]>> firstGroups = List.of();

  WarmUp(AdditiveModel model, Schedule schedule, Monitor monitor) {
    this.model = model;
    this.schedule = schedule;
    this.monitor = monitor;
  }

  private <T> List<T> each(int count, IntFunction<T> task) {
    return Parallel.map(count, schedule.threads(), monitor, task);
  }

  List<Chain> run() {
    int third = schedule.warmup() / 3;
    // A lone chain gets a companion for the first stage.
    int count = Math.max(2, schedule.chains());
    chains.addAll(each(count, i -> new Chain(model, i, schedule, monitor)));
    List<Grouping.Visit> first = stage(third, false);
    adoptBetterReadings();
    chains.subList(schedule.chains(), count).clear();
    chains.forEach(chain -> chain.tuning.stepsOnly = false);
    firstGroups = Grouping.of(first, FIRST_GROUPS);
    share(first);
    shareReadings(List.of(), RunLengths.QUICK);
    if (!model.isNormal() && model.length() <= Readings.LONGEST) {
      chains.forEach(chain -> chain.seen = new PredictorMoments(chain.state.anchors));
    }
    List<Grouping.Visit> later = new ArrayList<>(stage(third, false));
    share(later);
    if (model.length() > Readings.LONGEST) {
      // No later move would take a chain from one reading to another.
      adoptBetterReadings();
    }
    List<Grouping.Visit> last = stage(schedule.warmup() - 2 * third, true);
    share(last);
    shareAnchors();
    later.addAll(last);
    shareReadings(Grouping.of(later, LATER_GROUPS), RunLengths.QUICK);
    return chains;
  }

  /** Chains that mix slowly have usually met a reading that the warm-up missed. */
  void relearn() {
    List<Grouping.Visit> visits = new ArrayList<>();
    for (Chain chain : chains) {
      visits.addAll(chain.visits);
    }
    share(visits);
    shareAnchors();
    chains.forEach(chain -> chain.tuning.slow = true);
    shareReadings(Grouping.of(visits, FINAL_GROUPS), RunLengths.THOROUGH);
  }

  private List<Grouping.Visit> stage(int iterations, boolean last) {
    return each(chains.size(), i -> chains.get(i).warm(iterations, last, monitor)).stream()
        .flatMap(List::stream)
        .toList();
  }

  private void share(List<Grouping.Visit> visits) {
    Archive archive = new Archive(model, visits.stream().map(Grouping.Visit::coordinates).toList());
    // The chains may since have left a reading that they must be able to return to.
    allVisits.addAll(visits);
    List<EffectLaw> laws = EffectLaw.learn(model, allVisits);
    SiteLaw varianceSites = new SiteLaw(model, allVisits);
    for (Chain chain : chains) {
      chain.tuning.archive = archive;
      chain.tuning.effectLaws = laws;
      chain.tuning.varianceSites = varianceSites;
    }
  }

  private void shareAnchors() {
    if (chains.get(0).seen != null && chains.get(0).seen.count() > 0) {
      PredictorMoments all = new PredictorMoments(chains.get(0).state.anchors);
      chains.forEach(chain -> all.add(chain.seen));
      Anchors anchors = all.anchors();
      chains.forEach(chain -> chain.anchor(anchors));
    }
  }

  private void shareReadings(List<List<double[]>> later, int runs) {
    List<List<double[]>> groups = new ArrayList<>(firstGroups);
    groups.addAll(later);
    if (Scout.applies(model) && model.length() <= Readings.LONGEST) {
      List<ChainState> states = chains.stream().map(chain -> chain.state).toList();
      Scout scout = new Scout(states, chains.get(chains.size() - 1).typicalHeld, runs, monitor);
      Readings readings = new Readings(model, groups, scout, schedule.threads());
      chains.forEach(chain -> chain.tuning.readings = readings.isEmpty() ? null : readings);
    }
  }

  private void adoptBetterReadings() {
    // A short series can spare the closer look, as later moves pass between its readings.
    if (Scout.applies(model) && (model.length() > Readings.LONGEST || seemFarApart())) {
      betterChains().forEach(Chain::adopt);
    }
  }

  /** Takes a hasty look at each chain's reading. */
  private boolean seemFarApart() {
    List<ChainState> states = chains.stream().map(chain -> chain.state).toList();
    Scout scout = new Scout(states, null, RunLengths.HASTY, monitor);
    List<Double> evidence =
        each(states.size(), i -> scout.sum(states.get(i).typicalCoordinates(), false).logEvidence);
    return !(Collections.max(evidence) - Collections.min(evidence) <= FAR_WORSE);
  }

  /**
   * Maps chains to a neighbour whose reading is far better. Each judges both readings with its own
   * outliers and variances, which favours its own.
   */
  private Map<Chain, Chain> betterChains() {
    List<double[]> gains = each(chains.size(), this::gainsFromNeighbours);
    Map<Chain, Chain> better = new LinkedHashMap<>();
    for (int i = 0; i < chains.size(); i++) {
      double[] own = gains.get(i);
      int best = 0;
      for (int flip = 1; flip < Start.KINDS; flip++) {
        if (own[flip] > Math.max(FAR_WORSE, own[best])
            && own[flip] > gains.get(neighbour(i, flip))[flip]) {
          best = flip;
        }
      }
      if (best > 0) {
        better.put(chains.get(i), chains.get(neighbour(i, best)));
      }
    }
    return better;
  }

  private double[] gainsFromNeighbours(int index) {
    Scout scout = new Scout(List.of(chains.get(index).state), null, RunLengths.QUICK, monitor);
    double own = scout.sum(chains.get(index).state.typicalCoordinates(), false).logEvidence;
    double[] gains = new double[Start.KINDS];
    for (int flip = 1; flip < gains.length; flip++) {
      int other = neighbour(index, flip);
      gains[flip] =
          other == index
              ? 0
              : scout.sum(chains.get(other).state.typicalCoordinates(), false).logEvidence - own;
    }
    return gains;
  }

  /**
   * Chains come in sets with one of each kind of start, and a last set is filled from earlier ones.
   */
  private int neighbour(int index, int flip) {
    int other = index ^ flip;
    return other < chains.size() ? other : other >= Start.KINDS ? other - Start.KINDS : index;
  }
}
