package org.dglmppm.additive.smc;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.additive.store.Highs;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Thinning;

/** A particle filter over the labels, in which each particle carries a filtered state. */
public final class Swarm {
  /**
   * A break or outlier is rare at first, and is proved only by later rows. However rare, the newest
   * of each get about this share of the places.
   */
  private static final double YOUNG_SHARE = 0.05;

  public final AdditiveModel model;
  public final AdditiveFilter filter;
  public final int capacity;

  /** Their weights come to 1. */
  public List<Particle> particles = new ArrayList<>();

  /** The filter's state for each particle in turn. */
  public double[] states;

  /** The steps absorbed so far, and the rows that had a response. */
  public int steps;

  int observed;

  /** How much more time they span, as the hazard counts it, than even steps would. */
  double extraTime;

  public Highs highs = Highs.NONE;

  private double[] spare = {};
  private final Offspring offspring;
  private final double[] weights;
  private final double[] priorities;

  Swarm(AdditiveModel model, int capacity) {
    this.model = model;
    this.capacity = capacity;
    filter = new AdditiveFilter(model);
    states = new double[capacity * filter.size()];
    offspring = new Offspring(model, filter);
    weights = new double[3 * capacity];
    priorities = new double[3 * capacity];
  }

  /** Starts before the first row, with a particle for each of these values. */
  static Swarm before(AdditiveModel model, int capacity, List<Values> values) {
    Swarm swarm = new Swarm(model, capacity);
    for (Values one : values) {
      swarm.filter.start(one, swarm.states, swarm.particles.size() * swarm.filter.size());
      swarm.particles.add(new Particle(model, one, 1.0 / values.size()));
    }
    return swarm;
  }

  /** Starts before the first row, with parameters from the prior. */
  public static Swarm fromPrior(AdditiveModel model, int capacity, SplittableRandom random) {
    List<Values> values = new ArrayList<>();
    while (values.size() < (model.sampled.length == 0 ? 1 : capacity)) {
      values.add(new Values(model, model.drawCoordinates(random)));
    }
    return before(model, capacity, values);
  }

  /** Starts from a fit to the model's first rows. */
  public static Swarm after(AdditiveModel model, int capacity, AdditiveDraws fit, Monitor monitor) {
    Swarm swarm = new Swarm(model, capacity);
    swarm.steps = fit.model.steps.count();
    swarm.observed = fit.model.response.observed;
    swarm.extraTime = model.clock.age(0, swarm.steps - 1) - (swarm.steps - 1);
    swarm.highs = Highs.of(fit);
    Labels labels = new Labels(fit.model);
    double[] state = new double[swarm.filter.size()];
    double weight = 1.0 / Math.min(capacity, fit.count());
    fit.visit(
        fit.spaced(capacity),
        labels,
        (draw, number) -> {
          monitor.check();
          Particle particle = new Particle(model, draw.values(), weight);
          particle.scale = draw.lastScale();
          for (int t = 0; t < fit.model.length(); t++) {
            swarm.filter.enter(t, draw.values(), labels, state);
            swarm.filter.observe(draw.values(), labels, state);
            particle.extend(
                model.steps.starts(t),
                model.clock.hazard(model.steps.of(t)),
                labels.jumps[t] > 0,
                labels.tracks[labels.outlierTrack][t] != 0);
          }
          int at = swarm.particles.size() * state.length;
          System.arraycopy(state, 0, swarm.states, at, state.length);
          swarm.particles.add(particle);
        });
    return swarm;
  }

  /**
   * Takes in a step of the model's series as the next, and returns its log predictive density.
   *
   * @param horizon the number of steps that the series will have, or more if that is unknown
   */
  public double absorb(int step, int horizon, SplittableRandom random) {
    double logDensity = 0;
    for (int row = model.steps.first(step); row < model.steps.first(step + 1); row++) {
      logDensity += absorbRow(row, horizon, random);
    }
    extraTime += steps == 0 ? 0 : model.clock.hazard(step) - 1;
    steps++;
    return logDensity;
  }

  private double absorbRow(int row, int horizon, SplittableRandom random) {
    int size = filter.size();
    boolean moves = model.steps.starts(row) && steps > 0;
    filter.select(row);
    offspring.begin(row, random);
    for (int i = 0; i < particles.size(); i++) {
      Particle particle = particles.get(i);
      if (moves) {
        filter.drift(particle.values, states, i * size);
      }
      Renewal renewal = particle.prior.renewal;
      double forced = moves ? renewal.forcedChance(steps, horizon) : 0;
      double chance =
          forced >= 0
              ? forced
              : renewal.chance(particle.age, particle.clockAge, model.steps.of(row));
      double mean = filter.mean(states, i * size);
      offspring.add(i, particle, chance, mean, filter.variance(states, i * size), !moves);
    }
    offspring.end();
    double logDensity = weigh();
    List<Particle> survivors = new ArrayList<>(capacity);
    if (spare.length == 0) {
      spare = new double[states.length];
    }
    Thinning.keep(
        priorities,
        offspring.children.size(),
        capacity,
        random,
        (i, chance) -> survivors.add(grow(i, weights[i] / chance, survivors.size() * size, row)));
    double total = 0;
    for (Particle survivor : survivors) {
      total += survivor.weight;
    }
    for (Particle survivor : survivors) {
      survivor.weight /= total;
    }
    double[] old = states;
    states = spare;
    spare = old;
    particles = survivors;
    observed += model.response.isObserved(row) ? 1 : 0;
    highs = highs.after(model, row, meanLevel());
    return logDensity + Math.log(total);
  }

  private double meanLevel() {
    double mean = 0;
    for (int i = 0; i < particles.size(); i++) {
      mean += particles.get(i).weight * filter.level(states, i * filter.size());
    }
    return mean;
  }

  /** Sets the children's weights and priorities, and returns the log of their total mass. */
  private double weigh() {
    double highest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < offspring.children.size(); i++) {
      highest = Math.max(highest, offspring.children.get(i).logWeight());
    }
    Require.that(
        Double.isFinite(highest),
        "observation %d has no finite likelihood under this model",
        steps + 1);
    double mass = 0;
    for (int i = 0; i < offspring.children.size(); i++) {
      weights[i] = Fast.exp(offspring.children.get(i).logWeight() - highest);
      mass += weights[i];
    }
    for (int i = 0; i < offspring.children.size(); i++) {
      weights[i] /= mass;
      priorities[i] = weights[i] * boost(offspring.children.get(i));
    }
    return highest + Math.log(mass);
  }

  private double boost(Offspring.Child child) {
    Particle parent = particles.get(child.parent());
    boolean breaks = child.classes() != offspring.none;
    double rate = parent.values.get(AdditiveModel.RATE);
    double boost = 1;
    if (rate > 0 && (breaks || parent.breaks > 0)) {
      boost = Math.max(1, YOUNG_SHARE / (rate * (breaks ? 1 : parent.age + 1)));
    }
    boolean lone = child.outlier() != 0 && !breaks && !parent.endsInOutlier();
    return lone ? Math.max(boost, YOUNG_SHARE / parent.prior.outlierRate(false)) : boost;
  }

  private Particle grow(int index, double weight, int at, int row) {
    boolean starts = model.steps.starts(row);
    Offspring.Child child = offspring.children.get(index);
    Particle particle = new Particle(particles.get(child.parent()));
    particle.weight = weight;
    particle.scale = child.scale();
    particle.extend(
        starts,
        model.clock.hazard(model.steps.of(row)),
        child.classes() != offspring.none,
        child.outlier() != 0);
    System.arraycopy(states, child.parent() * filter.size(), spare, at, filter.size());
    if (starts && steps > 0) {
      filter.shock(particle.values, child.classes(), particle.scale, spare, at);
    }
    filter.absorb(spare, at, child.step(), child.information());
    return particle;
  }

  /** Returns the probability of being an outlier for each remembered row, the last first. */
  public double[] outlierProbabilities() {
    double[] sums = new double[Particle.REMEMBERED];
    for (Particle particle : particles) {
      for (long bits = particle.recentOutliers; bits != 0; bits &= bits - 1) {
        int back = Long.numberOfTrailingZeros(bits);
        sums[back] = Math.min(1, sums[back] + particle.weight);
      }
    }
    return sums;
  }
}
