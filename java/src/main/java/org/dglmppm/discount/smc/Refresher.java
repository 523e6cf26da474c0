package org.dglmppm.discount.smc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.discount.model.LearnedProposal;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.BreakList;
import org.dglmppm.prior.Prior;

/**
 * Restores variety to the particles' parameters after resampling. While the whole past is at hand
 * it makes Metropolis-Hastings moves, which are exact. After that it jitters them (Liu and West,
 * 2001), which is approximate but costs the same at any age.
 */
final class Refresher {

  /** A geometric schedule keeps the cost of all refreshes linear in the steps. */
  private static final double SCHEDULE_GROWTH = 1.5;

  /** Before this step the prior draws still cover the posterior. */
  private static final int EARLIEST = 8;

  /** Unscheduled moves stop while their cost exceeds this many passes over the past. */
  private static final int PASS_BUDGET = 12;

  /** Enough for most duplicates to move once. */
  private static final int MOVES = 4;

  /** Jitter forgets a little each time, so it is rare and narrow. */
  private static final int JITTER_EVERY = 200;

  private static final double JITTER = 0.15;

  /** Lets the cloud spread again after a collapse onto one particle. */
  private static final double LEAST_JITTER = 0.03;

  /** Lets a break unlike the earlier ones be followed, while most particles keep their discount. */
  private static final double RENEWED_SHARE = 0.15;

  int lastStep;
  double rowsRevisited;
  private final DiscountModel model;
  private final int memory;
  private final Monitor monitor;
  private final int[] parameters;

  Refresher(DiscountModel model, int memory, Monitor monitor) {
    this.model = model;
    this.memory = memory;
    this.monitor = monitor;
    parameters = model.filterParameters();
  }

  boolean isNeeded() {
    return parameters.length > 0;
  }

  /** Whether a later move may need to know of a break at this site. */
  boolean remembers(int site) {
    return isNeeded() && site < memory;
  }

  boolean isDue(int steps, boolean degenerate) {
    if (!isNeeded()) {
      return false;
    }
    if (steps > memory) {
      return degenerate || steps >= Math.min(SCHEDULE_GROWTH * lastStep, lastStep + JITTER_EVERY);
    }
    return (degenerate && rowsRevisited < PASS_BUDGET * (steps + 10.0))
        || steps >= Math.max(EARLIEST + 1, SCHEDULE_GROWTH * lastStep)
        || steps == memory;
  }

  /**
   * Gives a particle that is about to break a new discount from the prior: always at its first
   * break, where that is exact, and now and then once moves are approximate. After a long quiet
   * spell only a tiny discount lets a break matter, and jitter alone would have lost that tail.
   */
  void renewDiscount(Cloud cloud, int member, int steps, SplittableRandom random) {
    boolean firstBreak = cloud.ages[member] == steps;
    if (model.discount().isSampled()
        && (firstBreak || (steps > memory && random.nextDouble() < RENEWED_SHARE))) {
      cloud.coordinates[member] = cloud.coordinates[member].clone();
      cloud.coordinates[member][DiscountModel.DISCOUNT] = model.discount().draw(random);
      cloud.values[member] = model.values(cloud.coordinates[member]);
    }
  }

  void refresh(Cloud cloud, int steps, SplittableRandom random) {
    lastStep = steps;
    if (steps > memory) {
      jitter(cloud, random);
    } else {
      rowsRevisited += steps;
      new Mover(cloud, steps, random).moveAll();
    }
  }

  private void jitter(Cloud cloud, SplittableRandom random) {
    double[] mean = new double[DiscountModel.PARAMETERS];
    for (int i = 0; i < cloud.size; i++) {
      for (int parameter : parameters) {
        mean[parameter] += cloud.coordinates[i][parameter] / cloud.size;
      }
    }
    LearnedProposal spread = new LearnedProposal(Arrays.asList(cloud.coordinates), parameters);
    double kept = Math.sqrt(1 - JITTER * JITTER);
    for (int i = 0; i < cloud.size; i++) {
      double[] moved = cloud.coordinates[i].clone();
      for (int parameter : parameters) {
        moved[parameter] =
            kept * moved[parameter]
                + (1 - kept) * mean[parameter]
                + LEAST_JITTER * random.nextGaussian();
      }
      spread.walk(moved, JITTER, random);
      if (Double.isFinite(model.logPrior(moved))) {
        cloud.coordinates[i] = moved;
        cloud.values[i] = model.values(moved);
      }
    }
  }

  /** Exact moves on each particle's parameters, given its breaks. */
  private final class Mover {
    private final Cloud cloud;
    private final int steps;
    private final SplittableRandom random;
    private final LearnedProposal proposal;
    private final Filter filter = model.newFilter();
    private final boolean[] breaks;
    private final double[] states;
    private final double[] kernels;

    Mover(Cloud cloud, int steps, SplittableRandom random) {
      this.cloud = cloud;
      this.steps = steps;
      this.random = random;
      proposal = new LearnedProposal(Arrays.asList(cloud.coordinates), parameters);
      breaks = new boolean[steps];
      states = new double[steps * cloud.stateSize];
      kernels = new double[steps];
    }

    void moveAll() {
      for (int i = 0; i < cloud.size; i++) {
        monitor.check();
        BreakList.mark(cloud.histories[i], breaks, true);
        move(i);
        BreakList.mark(cloud.histories[i], breaks, false);
      }
    }

    private void move(int member) {
      double current = logPosterior(cloud.coordinates[member]);
      for (int move = 0; move < MOVES; move++) {
        double[] trial = cloud.coordinates[member].clone();
        double logRatio = propose(move, trial);
        double proposed = logPosterior(trial);
        if (Variates.logUniform(random) < logRatio + proposed - current) {
          current = proposed;
          cloud.coordinates[member] = trial;
          cloud.values[member] = model.values(trial);
          System.arraycopy(
              states,
              (steps - 1) * cloud.stateSize,
              cloud.states,
              member * cloud.stateSize,
              cloud.stateSize);
        }
      }
    }

    /** The first two kinds of move work even when the cloud has collapsed to a point. */
    private double propose(int move, double[] trial) {
      int parameter = parameters[random.nextInt(parameters.length)];
      Prior prior = model.prior(parameter);
      if (move == 0) {
        double before = prior.logDensity(trial[parameter]);
        trial[parameter] = prior.draw(random);
        return before - prior.logDensity(trial[parameter]);
      }
      if (move == 1) {
        trial[parameter] += Math.exp(random.nextDouble(-2.5, 1)) * random.nextGaussian();
        return 0;
      }
      return proposal.redraw(trial, random);
    }

    private double logPosterior(double[] coordinates) {
      DiscountModel.configure(filter, model.values(coordinates));
      double base = model.dispersion().isSampled() ? filter.logBaseUpTo(steps) : 0;
      return model.logPrior(coordinates) + base + filter.run(0, steps, breaks, states, kernels);
    }
  }
}
