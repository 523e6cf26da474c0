package org.dglmppm.discount.smc;

import java.util.SplittableRandom;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Thinning;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.BreakList;

/**
 * Sequential Monte Carlo over partitions and parameters, with the change rate integrated out.
 *
 * <p>Every particle has two children, with and without a break, and the cloud is thinned back
 * without duplicates (Fearnhead and Clifford, 2003), so short series are enumerated exactly.
 * Thinning favours young blocks, or a rare change would be dropped before its evidence arrived.
 */
public final class ParticleFilter {
  /** About this share of the particles, over the age, is kept for blocks of each age. */
  private static final double YOUNG_SHARE = 0.03;

  /** Resampling discards variety, so it waits until most of the cloud is idle. */
  private static final double LEAST_EFFECTIVE_SHARE = 0.3;

  final DiscountModel model;
  final int capacity;
  final long seed;
  final Cloud cloud;
  final Refresher refresher;
  int steps;

  /** The log evidence so far, short of the cloud's own total weight. */
  double logMass;

  private final Filter filter;
  private final Cloud children;
  private final double[] scores;
  private SplittableRandom births;

  /**
   * Starts from the prior.
   *
   * @param memory how many first steps parameter moves may revisit; later moves are approximate
   */
  public ParticleFilter(
      DiscountModel model, int particles, int memory, long seed, Monitor monitor) {
    this.model = model;
    this.seed = seed;
    capacity = particles;
    filter = model.newFilter();
    cloud = new Cloud(particles, filter.size());
    children = new Cloud(2 * particles, filter.size());
    scores = new double[2 * particles];
    refresher = new Refresher(model, memory, monitor);
  }

  private void drawFromPrior() {
    SplittableRandom random = Variates.stream(seed, -1);
    cloud.size = refresher.isNeeded() ? capacity : 1;
    for (int i = 0; i < cloud.size; i++) {
      cloud.coordinates[i] = model.drawCoordinates(random);
      cloud.values[i] = model.values(cloud.coordinates[i]);
      cloud.weights[i] = 1.0 / cloud.size;
      filter.start(cloud.states, cloud.select(i, filter));
    }
  }

  /** Returns the particles after the last step absorbed. */
  public Cloud cloud() {
    return cloud;
  }

  public int steps() {
    return steps;
  }

  /** Returns the priors of the next step, which {@link #absorb} then updates. */
  public Cloud propagate() {
    if (steps == 0) {
      drawFromPrior();
    }
    children.size = 0;
    births = Variates.stream(seed, Long.MIN_VALUE + steps);
    boolean known = model.cohesion().isKnown(steps);
    int sites = model.cohesion().freeSites(steps);
    for (int i = 0; i < cloud.size && !known; i++) {
      addChild(i, false, steps == 0 ? 1 : 1 - model.cohesion().hazard(cloud.counts[i], sites));
    }
    for (int i = 0; i < cloud.size && steps > 0; i++) {
      if (cloud.ages[i] >= model.cohesion().minLength()) {
        addChild(i, true, known ? 1 : model.cohesion().hazard(cloud.counts[i], sites));
      }
    }
    return children;
  }

  private void addChild(int parent, boolean isBreak, double chance) {
    double weight = cloud.weights[parent] * chance;
    // A break too close to a known one can lead nowhere.
    if (!(weight > 0) || (isBreak && model.cohesion().precedesKnown(steps))) {
      return;
    }
    int child = children.add(cloud, parent, weight);
    if (isBreak) {
      refresher.renewDiscount(children, child, steps, births);
    }
    if (steps > 0) {
      filter.evolve(children.states, children.select(child, filter), isBreak);
    }
    children.ages[child] = isBreak ? 1 : children.ages[child] + 1;
    if (isBreak) {
      children.counts[child] += model.cohesion().isKnown(steps) ? 0 : 1;
      if (refresher.remembers(steps)) {
        children.histories[child] = new BreakList(steps, children.histories[child]);
      }
    }
  }

  /** Updates with a step of the model's series, and returns its log predictive density. */
  public double absorb(int step) {
    double priorMass = children.totalWeight();
    boolean sharedBase = !model.dispersion().isSampled();
    double highest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < children.size; i++) {
      double kernel = filter.observe(step, children.states, children.select(i, filter));
      scores[i] = sharedBase ? kernel : kernel + filter.logBase(step);
      highest = scores[i] > highest ? scores[i] : highest;
    }
    double mass = 0;
    for (int i = 0; i < children.size; i++) {
      children.weights[i] *= scores[i] <= highest ? Fast.exp(scores[i] - highest) : 0;
      mass += children.weights[i];
    }
    Require.that(mass > 0, "observation %d has no finite likelihood under this model", steps + 1);
    double increment = Math.log(mass) + highest + (sharedBase ? filter.logBase(step) : 0);
    logMass += increment;
    steps++;
    thin(mass, Variates.stream(seed, steps));
    return increment - Math.log(priorMass);
  }

  /** Returns the log marginal likelihood of all rows so far, before normalising the cohesion. */
  double logEvidence() {
    double complete = 0;
    for (int i = 0; i < cloud.size; i++) {
      complete += cloud.ages[i] >= model.cohesion().minLength() ? cloud.weights[i] : 0;
    }
    return logMass + Math.log(complete);
  }

  private void thin(double mass, SplittableRandom random) {
    int sites = model.cohesion().freeSites(steps);
    double total = 0;
    double squares = 0;
    for (int i = 0; i < children.size; i++) {
      children.weights[i] /= mass;
      double expected = model.cohesion().hazard(children.counts[i], sites) * children.ages[i];
      boolean young = children.counts[i] > 0 && expected < YOUNG_SHARE;
      scores[i] = young ? children.weights[i] * (YOUNG_SHARE / expected) : children.weights[i];
      total += scores[i];
      squares += scores[i] * scores[i];
    }
    cloud.size = 0;
    if (refresher.isDue(steps, total * total < LEAST_EFFECTIVE_SHARE * capacity * squares)) {
      for (int i : Variates.systematic(scores, children.size, capacity, random)) {
        cloud.add(children, i, total / capacity * (children.weights[i] / scores[i]));
      }
      refresher.refresh(cloud, steps, random);
    } else {
      Thinning.keep(
          scores,
          children.size,
          capacity,
          random,
          (i, chance) -> cloud.add(children, i, children.weights[i] / chance));
    }
  }
}
