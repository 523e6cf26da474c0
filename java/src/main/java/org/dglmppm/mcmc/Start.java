package org.dglmppm.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.filter.Filter;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.partition.BreakList;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.partition.Prior;

/**
 * A chain's starting point: the best of a few random parameter values, each with the breaks that a
 * forward beam search finds for it. Chains draw different candidates, so they start apart, yet all
 * start with the sharp breaks in place.
 */
final class Start {
  private static final int CANDIDATES = 10;
  private static final int BEAM = 10;

  /** A new block is spared from pruning for this many rows, while it gathers evidence. */
  private static final int GRACE = 5;

  private final Model model;
  private final Monitor monitor;
  private final Filter filter;
  private final double[] states;
  private final double[] scores = new double[BEAM];
  private final int[] starts = new int[BEAM];
  private final BreakList[] lists = new BreakList[BEAM];

  private Start(Model model, Monitor monitor) {
    this.model = model;
    this.monitor = monitor;
    filter = model.newFilter();
    states = new double[BEAM * filter.size()];
  }

  static Path choose(Model model, SplittableRandom random, Monitor monitor) {
    Start search = new Start(model, monitor);
    Cohesion cohesion = model.cohesion();
    boolean[] breaks = cohesion.requiredBreaks(model.length());
    double[] best = null;
    BreakList bestBreaks = null;
    double bestScore = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < CANDIDATES; i++) {
      double[] candidate = model.drawCoordinates(random);
      if (model.drift().isSampled() && i % 2 == 1) {
        // The usual prior piles up at no drift, from which a wandering series starts badly.
        candidate[Model.DRIFT] = random.nextDouble(-1, 4);
      }
      if (model.discount().isSampled() && i % 3 == 0) {
        // After a long block only a tiny discount lets a single break through.
        candidate[Model.DISCOUNT] = -random.nextDouble() * Math.log(10.0 * model.length());
      }
      if (model.dispersion() instanceof Prior.LogNormal law) {
        candidate[Model.DISPERSION] =
            law.meanlog() + Math.min(law.sdlog(), 0.5) * random.nextDouble(-1, 1);
      }
      int winner = search.run(model.values(candidate), breaks);
      double score = search.scores[winner] + search.filter.logBaseUpTo(model.length());
      if (best == null || score > bestScore || Double.isNaN(bestScore)) {
        best = candidate;
        bestScore = score;
        bestBreaks = search.lists[winner];
      }
    }
    BreakList.mark(bestBreaks, breaks, true);
    return new Path(model, breaks, best, monitor);
  }

  /** Returns the slot of the best hypothesis after the last row. */
  private int run(double[] values, boolean[] required) {
    Cohesion cohesion = model.cohesion();
    int size = filter.size();
    double rate = Math.min(values[Model.RATE], 0.2);
    double logOdds = Math.log(rate / (1 - rate));
    Model.configure(filter, values);
    Arrays.fill(scores, Double.NEGATIVE_INFINITY);
    Arrays.fill(starts, -GRACE);
    Arrays.fill(lists, null);
    filter.start(states, 0);
    scores[0] = filter.observe(0, states, 0);
    for (int t = 1; t < model.length(); t++) {
      monitor.check();
      int born = -1;
      int parent = best(t - cohesion.minLength());
      if (!cohesion.isCertain() && !required[t] && parent >= 0 && cohesion.hasRoom(required, t)) {
        born = worst(t - GRACE, parent);
        System.arraycopy(states, parent * size, states, born * size, size);
        scores[born] = scores[parent] + logOdds;
        lists[born] = new BreakList(t, lists[parent]);
        starts[born] = t;
      }
      for (int slot = 0; slot < BEAM; slot++) {
        if (scores[slot] > Double.NEGATIVE_INFINITY) {
          filter.evolve(states, slot * size, slot == born || required[t]);
          scores[slot] += filter.observe(t, states, slot * size);
        }
      }
    }
    return Math.max(0, best(model.length()));
  }

  /** Returns the best live slot whose block began by {@code latest}, or -1. */
  private int best(int latest) {
    int best = -1;
    for (int slot = 0; slot < BEAM; slot++) {
      if (starts[slot] <= latest
          && scores[slot] > (best < 0 ? Double.NEGATIVE_INFINITY : scores[best])) {
        best = slot;
      }
    }
    return best;
  }

  private int worst(int latest, int spared) {
    int worst = -1;
    for (int slot = 0; slot < BEAM; slot++) {
      if (slot != spared
          && starts[slot] <= latest
          && (worst < 0 || !(scores[slot] >= scores[worst]))) {
        worst = slot;
      }
    }
    return worst;
  }
}
