package org.dglmppm.additive.smc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.additive.store.Highs;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Variates;

/**
 * A {@link Swarm} as one array of constant length. The header has the format, capacity, seed,
 * steps, observed rows, number of particles, the two {@link Highs} and the extra time. Each
 * particle has its weight, scale, age, recent outliers, counts of breaks and outliers, age by the
 * clock, sampled coordinates and filtered state. No generator is stored, since each step's stream
 * follows from the seed and the step.
 */
public final class AdditiveOnline {
  private static final int FORMAT = 3;
  private static final int HEADER = 9;
  private static final int FORMAT_2_HEADER = 6;
  private static final int FIELDS = 7;
  private static final int FORMAT_2_FIELDS = 6;

  /** A shorter first stretch says too little of the parameters to be worth chains. */
  private static final int LEAST_FITTED = 10;

  public final Swarm swarm;
  private final long seed;

  /** The fit that took the first rows, if this state has just started from one; else null. */
  public final AdditiveDraws pilot;

  private AdditiveOnline(Swarm swarm, long seed, AdditiveDraws pilot) {
    this.pilot = pilot;
    this.swarm = swarm;
    this.seed = seed;
  }

  /**
   * Starts on the model's steps. Chains take all but the last; {@code swarm.steps} says how many,
   * and the rest await {@link #advance}.
   */
  public static AdditiveOnline start(
      AdditiveModel model, int capacity, long seed, Monitor monitor) {
    int fitted = model.steps.count() - 1;
    int least = model.cohesion.minLength();
    // Chains would take the end of their rows for the end of a block.
    boolean endsSoon = model.cohesion.nextKnown(fitted - least, fitted + least) < fitted + least;
    if (fitted < Math.max(LEAST_FITTED, least) || (least > 1 && endsSoon)) {
      return new AdditiveOnline(
          Swarm.fromPrior(model, capacity, Variates.stream(seed, -1)), seed, null);
    }
    AdditiveDraws fit = Learning.pilot(model.on(model.series.head(fitted)), seed, 1, monitor);
    return new AdditiveOnline(Swarm.after(model, capacity, fit, monitor), seed, fit);
  }

  /** Opens a stored state, to take the model's rows. */
  public static AdditiveOnline open(AdditiveModel model, double[] given) {
    double[] stored = given.length > HEADER && given[0] == 2 ? fromFormat2(given) : given;
    Require.that(
        stored.length > HEADER && stored[0] == FORMAT,
        "the online state is damaged, from a newer version or of another model");
    int size = new AdditiveFilter(model).size();
    int width = FIELDS + model.sampled.length + size;
    Require.that(
        stored.length == HEADER + stored[1] * width
            && stored[3] >= 1
            && stored[5] >= 1
            && stored[5] <= stored[1]
            && isFinite(stored),
        "the online state is damaged or belongs to another model");
    Swarm swarm = new Swarm(model, (int) stored[1]);
    swarm.steps = (int) stored[3];
    swarm.observed = (int) stored[4];
    swarm.highs = new Highs(stored[6], stored[7]);
    swarm.extraTime = stored[8];
    for (int i = 0; i < stored[5]; i++) {
      int at = HEADER + i * width;
      double[] coordinates = new double[model.parameters()];
      for (int j = 0; j < model.sampled.length; j++) {
        coordinates[model.sampled[j]] = stored[at + FIELDS + j];
      }
      Particle particle = new Particle(model, new Values(model, coordinates), stored[at]);
      particle.scale = stored[at + 1];
      particle.age = (int) stored[at + 2];
      particle.recentOutliers = (long) stored[at + 3];
      particle.breaks = (int) stored[at + 4];
      particle.outliers = (int) stored[at + 5];
      particle.clockAge = stored[at + 6];
      swarm.particles.add(particle);
      System.arraycopy(stored, at + width - size, swarm.states, i * size, size);
    }
    return new AdditiveOnline(swarm, (long) stored[2], null);
  }

  /** Format 2 has even steps, and no highs, which then count from the present level. */
  private static double[] fromFormat2(double[] old) {
    int capacity = (int) old[1];
    int width = capacity < 1 ? 0 : (old.length - FORMAT_2_HEADER) / capacity;
    Require.that(
        width > FORMAT_2_FIELDS && old.length == FORMAT_2_HEADER + capacity * width,
        "the online state is damaged");
    double[] stored = new double[HEADER + capacity * (width + 1)];
    System.arraycopy(old, 0, stored, 0, FORMAT_2_HEADER);
    for (int from = FORMAT_2_HEADER, to = HEADER;
        from < old.length;
        from += width, to += width + 1) {
      System.arraycopy(old, from, stored, to, FORMAT_2_FIELDS);
      stored[to + FORMAT_2_FIELDS] = Math.max(0, old[from + 2] - 1);
      System.arraycopy(old, from + FORMAT_2_FIELDS, stored, to + FIELDS, width - FORMAT_2_FIELDS);
    }
    stored[0] = FORMAT;
    stored[6] = Highs.NONE.level();
    stored[7] = Highs.NONE.response();
    return stored;
  }

  /** A stream here would be a twentieth of the cost of a step. */
  private static boolean isFinite(double[] values) {
    boolean finite = true;
    for (double value : values) {
      finite &= Double.isFinite(value);
    }
    return finite;
  }

  /** Takes in a step of the model's series, and returns its log predictive density. */
  public double advance(int step) {
    SplittableRandom random = Variates.stream(seed, swarm.steps);
    double logDensity = swarm.absorb(step, Integer.MAX_VALUE, random);
    Learning.refresh(swarm, random);
    return logDensity;
  }

  public double[] store() {
    int[] sampled = swarm.model.sampled;
    int size = swarm.filter.size();
    int width = FIELDS + sampled.length + size;
    double[] header = {
      FORMAT,
      swarm.capacity,
      (double) seed,
      swarm.steps,
      swarm.observed,
      swarm.particles.size(),
      swarm.highs.level(),
      swarm.highs.response(),
      swarm.extraTime
    };
    double[] stored = Arrays.copyOf(header, HEADER + swarm.capacity * width);
    for (int i = 0; i < swarm.particles.size(); i++) {
      Particle one = swarm.particles.get(i);
      int at = HEADER + i * width;
      double[] fields = {
        one.weight,
        one.scale,
        one.age,
        (double) one.recentOutliers,
        one.breaks,
        one.outliers,
        one.clockAge
      };
      System.arraycopy(fields, 0, stored, at, FIELDS);
      for (int j = 0; j < sampled.length; j++) {
        stored[at + FIELDS + j] = one.values.coordinates[sampled[j]];
      }
      System.arraycopy(swarm.states, i * size, stored, at + width - size, size);
    }
    return stored;
  }
}
