package org.dglmppm.discount.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.discount.filter.Evolution;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.mcmc.Trace;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Special;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.partition.PartitionCodec;

/**
 * The exact posterior of the classic product partition model, whose blocks are independent, by
 * forward-backward recursion over block ends. A Beta change rate makes the prior depend on the
 * number of breaks, so the recursion then has a layer for each count: O(n^3) instead of O(n^2).
 */
public final class ClassicPosterior {
  public static final int MAX_LENGTH = 1000;

  private final DiscountModel model;
  private final Cohesion cohesion;
  private final Monitor monitor;
  private final int n;
  private final boolean layered;
  private final double[] values;

  /** Entry [i][j - i - 1] is the log-likelihood of the block of rows i to j - 1. */
  private final double[][] blockLikelihood;

  /** Entry [i][k] sums over the ways to finish, from a block starting at i after k breaks. */
  private final double[][] backward;

  public ClassicPosterior(DiscountModel model, Monitor monitor) {
    Require.that(
        applies(model),
        "exact recursion needs independent blocks, a fixed drift and dispersion, and at most %d rows",
        MAX_LENGTH);
    this.model = model;
    this.monitor = monitor;
    cohesion = model.cohesion();
    n = model.length();
    layered = cohesion.rate().isSampled();
    values = model.values(new double[DiscountModel.PARAMETERS]);
    blockLikelihood = new double[n][];
    scoreBlocks();
    backward = layers();
    int sites = cohesion.freeSites(n);
    for (int k = 0; k < backward[n].length && k <= sites; k++) {
      backward[n][k] = layered ? cohesion.logWeight(k, sites) : 0;
    }
    for (int i = n - 1; i >= 0; i--) {
      monitor.check();
      for (int j = i + 1; j <= i + blockLikelihood[i].length; j++) {
        accumulate(backward[i], 0, backward[j], climb(j), edge(i, j), backward[i].length);
      }
    }
  }

  /** Whether the model can be solved exactly. */
  public static boolean applies(DiscountModel model) {
    return model.state().evolution() instanceof Evolution.Restart
        && model.filterParameters().length == 0
        && model.length() <= MAX_LENGTH;
  }

  private void scoreBlocks() {
    Filter filter = model.newFilter();
    DiscountModel.configure(filter, values);
    double[] bases = IntStream.range(0, n).mapToDouble(filter::logBase).toArray();
    double[] state = new double[filter.size()];
    int end = n;
    for (int i = n - 1; i >= 0; i--) {
      monitor.check();
      blockLikelihood[i] = new double[end - i];
      filter.start(state, 0);
      double sum = 0;
      for (int t = i; t < end; t++) {
        sum += filter.observe(t, state, 0) + bases[t];
        blockLikelihood[i][t - i] = sum;
        filter.evolve(state, 0, false);
      }
      end = cohesion.isKnown(i) ? i : end;
    }
  }

  private double[][] layers() {
    double[][] table = new double[n + 1][];
    for (int i = 0; i <= n; i++) {
      table[i] = new double[layered ? i + 1 : 1];
      Arrays.fill(table[i], Double.NEGATIVE_INFINITY);
    }
    return table;
  }

  private boolean isFree(int site) {
    return site < n && !cohesion.isKnown(site);
  }

  /** Returns how many layers a block that ends before row j moves up. */
  private int climb(int j) {
    return layered && isFree(j) ? 1 : 0;
  }

  /** Returns a block's log-likelihood, with its cohesion if the rate is fixed. */
  private double edge(int i, int j) {
    if (j - i < cohesion.minLength()) {
      return Double.NEGATIVE_INFINITY;
    }
    int closing = isFree(j) ? 1 : 0;
    return blockLikelihood[i][j - i - 1]
        + (layered ? 0 : cohesion.logWeight(closing, j - i - 1 + closing));
  }

  private static void accumulate(
      double[] sum, int at, double[] terms, int from, double edge, int count) {
    for (int k = 0; k < count; k++) {
      double term = edge + terms[from + k];
      if (term > sum[at + k] - 40) {
        sum[at + k] = Special.logAdd(sum[at + k], term);
      }
    }
  }

  public double logEvidence() {
    return backward[0][0] - cohesion.logNormalizer(n, monitor);
  }

  /** Returns every block whose posterior probability is above zero, weighted by it. */
  public List<Scenario> blocks() {
    List<Scenario> blocks = new ArrayList<>();
    int[] noBreaks = {};
    double[][] forward = layers();
    forward[0][0] = 0;
    for (int i = 0; i < n; i++) {
      monitor.check();
      for (int j = i + 1; j <= i + blockLikelihood[i].length; j++) {
        double edge = edge(i, j);
        int climb = climb(j);
        accumulate(forward[j], climb, forward[i], 0, edge, forward[i].length);
        double relevance = 0;
        for (int k = 0; k < forward[i].length; k++) {
          double term = forward[i][k] + edge + backward[j][k + climb] - backward[0][0];
          relevance += term > -60 ? Fast.exp(term) : 0;
        }
        if (relevance > 0) {
          blocks.add(new Scenario(Math.min(1, relevance), i, j, values, noBreaks));
        }
      }
    }
    return blocks;
  }

  /** Returns the probability of a break at each of the n - 1 sites. */
  public double[] changeProbabilities() {
    double[] probabilities = new double[n - 1];
    for (Scenario block : blocks()) {
      if (block.to() < n) {
        probabilities[block.to() - 1] = Math.min(1, probabilities[block.to() - 1] + block.weight());
      }
    }
    return probabilities;
  }

  /** Returns independent draws. */
  public Draws sample(int count, SplittableRandom random) {
    Trace draws = new Trace(count, n, 0);
    double[] coordinates = new double[DiscountModel.PARAMETERS];
    monitor.expect(count);
    for (int draw = 0; draw < count; draw++) {
      boolean[] breaks = new boolean[n];
      double logLikelihood = 0;
      int layer = 0;
      int i = 0;
      while (i < n) {
        int j = drawEnd(i, layer, random);
        logLikelihood += blockLikelihood[i][j - i - 1];
        layer += climb(j);
        breaks[i] = i > 0;
        i = j;
      }
      coordinates[DiscountModel.RATE] = cohesion.drawRate(layer, cohesion.freeSites(n), random);
      draws.add(PartitionCodec.sites(breaks), logLikelihood, model.values(coordinates));
      monitor.advance(1);
    }
    return Trace.join(List.of(draws), 0);
  }

  private int drawEnd(int i, int layer, SplittableRandom random) {
    double left = random.nextDouble();
    int end = n;
    for (int j = i + 1; j <= i + blockLikelihood[i].length && left >= 0; j++) {
      double chance = Math.exp(edge(i, j) + backward[j][layer + climb(j)] - backward[i][layer]);
      left -= chance;
      end = chance > 0 ? j : end;
    }
    return end;
  }
}
