package org.dglmppm.discount.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.BreakList;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.prior.Prior;

/**
 * A chain's starting point: one of the best of a few random parameter values, each with the breaks
 * that a forward beam search finds for it. Chains draw different candidates, so they start apart,
 * yet all start with the sharp breaks in place.
 */
final class Start {

  /** Each costs a beam search, and together they cost a small part of the warm-up. */
  private static final int CANDIDATES = 10;

  /** Candidates within about this much log probability of the best may be chosen too. */
  private static final double TEMPERATURE = 5;

  /** Room for the blocks in their grace and as many older ones. */
  private static final int BEAM = 10;

  /** A new block is spared from pruning for this many rows, while it gathers evidence. */
  private static final int GRACE = 5;

  private final DiscountModel model;
  private final Monitor monitor;
  private final Filter filter;
  private final double[] states;
  private final double[] scores = new double[BEAM];
  private final int[] starts = new int[BEAM];
  private final int[] counts = new int[BEAM];
  private final BreakList[] lists = new BreakList[BEAM];

  private Start(DiscountModel model, Monitor monitor) {
    this.model = model;
    this.monitor = monitor;
    filter = model.newFilter();
    states = new double[BEAM * filter.size()];
  }

  static Path choose(DiscountModel model, SplittableRandom random, Monitor monitor) {
    Start search = new Start(model, monitor);
    int n = model.length();
    boolean[] breaks = model.cohesion().requiredBreaks(n);
    // One value for all candidates, or its error would drown the differences between them.
    double dispersion =
        model.dispersion() instanceof Prior.LogNormal law
            ? law.meanlog()
                + Math.min(law.sdlog(), Math.min(0.5, 10 / Math.sqrt(n))) * random.nextDouble(-1, 1)
            : 0;
    double[] best = null;
    BreakList bestBreaks = null;
    double bestScore = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < CANDIDATES; i++) {
      double[] candidate = search.candidate(i, random);
      candidate[DiscountModel.DISPERSION] = dispersion;
      double[] values = model.values(candidate);
      int winner = search.run(values, breaks);
      if (model.cohesion().rate().isSampled()) {
        // The prior's rate may be far too low, so search again at the rate just found.
        values[DiscountModel.RATE] = model.cohesion().hazard(search.counts[winner], n - 1);
        winner = search.run(values, breaks);
      }
      double score =
          search.total(n)
              + search.filter.logBaseUpTo(n)
              - TEMPERATURE * Math.log(-Variates.logUniform(random));
      if (best == null || score > bestScore || Double.isNaN(bestScore)) {
        best = candidate;
        bestScore = score;
        bestBreaks = search.lists[winner];
      }
    }
    BreakList.mark(bestBreaks, breaks, true);
    return new Path(model, breaks, best, monitor);
  }

  /** Candidates alternate between drift and none, and step through ever smaller discounts. */
  private double[] candidate(int index, SplittableRandom random) {
    double[] candidate = model.drawCoordinates(random);
    double reach = Math.log(10.0 * model.length());
    double stratum = (index - index % 2 + random.nextDouble(2)) / CANDIDATES;
    candidate[DiscountModel.DISCOUNT] = 1 - (reach + 1) * stratum;
    candidate[DiscountModel.DRIFT] = index % 2 == 0 ? reach : random.nextDouble(-1, 4);

    return candidate;
  }

  /** Returns the slot of the best hypothesis after the last row. */
  private int run(double[] values, boolean[] required) {
    Cohesion cohesion = model.cohesion();
    int size = filter.size();
    double rate = Math.min(values[DiscountModel.RATE], 0.2);
    double logOdds = Math.log(rate / (1 - rate));
    DiscountModel.configure(filter, values);
    Arrays.fill(scores, Double.NEGATIVE_INFINITY);
    Arrays.fill(starts, -GRACE);
    Arrays.fill(lists, null);
    filter.start(states, 0);
    counts[0] = 0;
    scores[0] = filter.observe(0, states, 0) + model.length() * Math.log1p(-rate);
    for (int t = 1; t < model.length(); t++) {
      monitor.check();
      int born = -1;
      int parent = best(t - cohesion.minLength());
      if (!cohesion.isCertain() && !required[t] && parent >= 0 && cohesion.hasRoom(required, t)) {
        born = worst(t - GRACE, parent);
        System.arraycopy(states, parent * size, states, born * size, size);
        scores[born] = total(t - cohesion.minLength()) + logOdds;
        lists[born] = new BreakList(t, lists[parent]);
        starts[born] = t;
        counts[born] = counts[parent] + 1;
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

  /** Adds up those slots, so that a break's score credits every place the one before may have. */
  private double total(int latest) {
    double total = Double.NEGATIVE_INFINITY;
    for (int slot = 0; slot < BEAM; slot++) {
      total = starts[slot] <= latest ? Special.logAdd(total, scores[slot]) : total;
    }
    return total;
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
