package org.dglmppm.discount.mcmc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.stat.StatUtils;

/** The default sampler: site moves, then parameter moves, tuned in warm-up and frozen after it. */
final class AdaptiveKernel implements Kernel {
  /** The shares of the warm-up after which proposals are refitted. */
  private static final double[] WINDOWS = {0.1, 0.25, 0.5, 1};

  /** Fewer draws would fit proposals worse than the untuned ones. */
  private static final int LEAST_SAMPLE = 10;

  /** Further sweeps gain little until the parameters have moved. */
  private static final int MOST_SWEEPS = 2;

  /** Most tries end before any filtering, so a few cost about one pass. */
  private static final int HELPER_TRIES = 3;

  /** Passes over the series that the site moves of one iteration may cost. */
  private static final double SITE_BUDGET = 8;

  /** Where coupled moves change the partition, site moves need only keep up. */
  private static final double SITE_BUDGET_ON_RIDGE = 1.5;

  private final Path path;
  private final SplittableRandom random;
  private final int warmup;

  private final double effort;
  private final SiteMoves siteMoves;
  private final RateCoupling coupling;
  private final ParameterMoves parameterMoves;
  private final List<double[]> sample = new ArrayList<>();
  private final double[] visits;
  private final boolean[] previous;
  private long switches;
  private int window;
  private double sweeps = 1;
  private double sweepCost = SITE_BUDGET;

  AdaptiveKernel(Path path, int warmup, SplittableRandom random) {
    this.path = path;
    this.warmup = warmup;
    this.random = random;

    // Long series have near-normal posteriors, which the learned proposals cross in few steps.
    effort = path.n >= 1000 ? 0.5 : 1;
    siteMoves = new SiteMoves(path, random);
    coupling = new RateCoupling(path, random);
    parameterMoves = new ParameterMoves(path, coupling, random);
    visits = new double[path.n];
    previous = path.breaks.clone();
  }

  @Override
  public void iterate(int iteration) {
    boolean warmingUp = iteration < warmup;

    if (!path.model.cohesion().isCertain()) {
      moveSites(warmingUp);
      for (int i = 0; i < HELPER_TRIES && path.model.discount().isSampled(); i++) {
        HelperMove.attempt(path, random);
      }
    }
    path.drawRate(random);
    parameterMoves.run(warmingUp, effort);
    if (warmingUp) {
      learn(iteration + 1);
    }
  }

  private void moveSites(boolean warmingUp) {
    long before = path.scorer.work;
    for (double left = sweeps; left > 0; left--) {
      siteMoves.sweep(Math.min(1, left));
    }
    if (warmingUp) {
      sweepCost += 0.05 * ((path.scorer.work - before) / (sweeps * path.n) - sweepCost);
      double budget = parameterMoves.travelsRidge() ? SITE_BUDGET_ON_RIDGE : SITE_BUDGET;
      // Among few breaks each proposal is dear; a level's steps are cheap enough to afford them.
      double share = path.model.state().dimension() == 1 ? 1 : effort;
      sweeps = Math.min(effort * MOST_SWEEPS, share * budget / sweepCost);
    }
  }

  /** Treats each site as a two-state Markov chain, whose memory shows in how often it switches. */
  private double effectiveDraws(double[] frequency, int size) {
    double variance = Arrays.stream(frequency).map(p -> p * (1 - p)).sum();
    return size / Math.max(1, 4 * size * variance / (switches + 1) - 1);
  }

  private void learn(int done) {
    sample.add(path.coordinates.clone());
    for (int site = 1; site < path.n; site++) {
      visits[site] += path.breaks[site] && !path.known[site] ? 1 : 0;
      switches += path.breaks[site] == previous[site] ? 0 : 1;
      previous[site] = path.breaks[site];
    }
    if (done < WINDOWS[window] * warmup) {
      return;
    }
    window = Math.min(window + 1, WINDOWS.length - 1);
    if (sample.size() >= LEAST_SAMPLE) {
      int size = sample.size();
      double[] frequency = Arrays.stream(visits).map(count -> count / size).toArray();
      double rate = (StatUtils.sum(frequency) + 0.5) / (path.freeSites + 1);
      siteMoves.tune(frequency, rate);
      coupling.tune(frequency, rate, effectiveDraws(frequency, size));
      // The first window begins at the starting point, which says little about the posterior.
      parameterMoves.tune(window == 1 ? sample.subList(size / 2, size) : sample);
      if (window < WINDOWS.length - 1) {
        sample.clear();
        Arrays.fill(visits, 0);
        switches = 0;
      }
    }
  }
}
