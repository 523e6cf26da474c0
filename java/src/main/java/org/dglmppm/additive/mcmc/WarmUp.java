package org.dglmppm.additive.mcmc;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;
import org.dglmppm.numeric.Variates;
import org.dglmppm.run.Schedule;

/**
 * The warm-up, in three stages between which the chains pool what they have found. In the first,
 * every other chain may explain the level only by steps, so that this reading is explored however
 * hard it is to reach. A chain whose reading then proves far worse than its neighbour's adopts
 * that.
 */
final class WarmUp {
  /** In log evidence: well beyond the error of comparing two single draws. */
  private static final double FAR_WORSE = 10;

  /** Each group costs a pass of run lengths, so they grow with the draws there are to group. */
  private static final int FIRST_GROUPS = 3;

  private static final int LATER_GROUPS = 6;
  private static final int FINAL_GROUPS = 10;

  /** These add a fifth to an iteration, and about double the mixing of chains that are slow. */
  private static final int TRIES_WHEN_SLOW = 6;

  private final AdditiveModel model;
  private final Schedule schedule;
  private final Monitor monitor;
  private final List<Chain> chains = new ArrayList<>();

  WarmUp(AdditiveModel model, Schedule schedule, Monitor monitor) {
    this.model = model;
    this.schedule = schedule;
    this.monitor = monitor;
  }

  private <T> List<T> each(int count, IntFunction<T> task) {
    return Parallel.map(count, schedule.threads(), monitor, task);
  }

  List<Chain> run() {
    int quarter = schedule.warmup() / 4;
    // A lone chain gets a companion for the first stage.
    int count = Math.max(2, schedule.chains());
    chains.addAll(
        each(count, i -> new Chain(model, i, Variates.stream(schedule.seed(), i), monitor)));
    List<Grouping.Visit> first = stage(quarter, false);
    if (Scout.applies(model)) {
      adoptBetterReadings();
    }
    chains.subList(schedule.chains(), count).clear();
    chains.forEach(chain -> chain.tuning.stepsOnly = false);
    List<List<double[]>> groups = Grouping.of(first, FIRST_GROUPS);
    share(first);
    shareReadings(groups, RunLengths.QUICK);
    List<Grouping.Visit> later = new ArrayList<>(stage(quarter, false));
    share(later);
    List<Grouping.Visit> last = stage(schedule.warmup() - 2 * quarter, true);
    share(last);
    later.addAll(last);
    groups.addAll(Grouping.of(later, LATER_GROUPS));
    shareReadings(groups, RunLengths.QUICK);
    return chains;
  }

  /** Chains that mix slowly have usually met a reading that the warm-up missed. */
  void relearn() {
    List<Grouping.Visit> visits = new ArrayList<>();
    for (Chain chain : chains) {
      visits.addAll(chain.visits);
    }
    share(visits);
    chains.forEach(chain -> chain.tuning.readingTries = TRIES_WHEN_SLOW);
    shareReadings(Grouping.of(visits, FINAL_GROUPS), RunLengths.THOROUGH);
  }

  private List<Grouping.Visit> stage(int iterations, boolean last) {
    return each(chains.size(), i -> chains.get(i).warm(iterations, last, monitor)).stream()
        .flatMap(List::stream)
        .toList();
  }

  private void share(List<Grouping.Visit> visits) {
    Archive archive = new Archive(model, visits.stream().map(Grouping.Visit::coordinates).toList());
    chains.forEach(chain -> chain.tuning.archive = archive);
  }

  private void shareReadings(List<List<double[]>> groups, int runs) {
    if (Scout.applies(model) && model.length() <= Readings.LONGEST) {
      Chain last = chains.get(chains.size() - 1);
      Scout scout = new Scout(last.state, last.typicalHeld, runs, monitor);
      Readings readings = new Readings(model, groups, scout);
      chains.forEach(chain -> chain.tuning.readings = readings.isEmpty() ? null : readings);
    }
  }

  /** Each chain judges both readings with its own outliers and variances, which favours its own. */
  private void adoptBetterReadings() {
    List<Double> gains =
        each(
            chains.size(),
            i -> {
              ChainState own = chains.get(i).state;
              Values other = neighbour(i).state.values;
              Scout scout = new Scout(own, null, RunLengths.QUICK, monitor);
              return scout.sum(other, false).logEvidence - scout.sum(own.values, false).logEvidence;
            });
    for (int i = 0; i < chains.size(); i++) {
      if (gains.get(i) > Math.max(FAR_WORSE, gains.get(chains.indexOf(neighbour(i))))) {
        chains.get(i).adopt(neighbour(i));
      }
    }
  }

  private Chain neighbour(int index) {
    return chains.get((index ^ 1) < chains.size() ? index ^ 1 : index - 1);
  }
}
