package org.dglmppm.additive.smc;

import static org.dglmppm.additive.model.AdditiveModel.OUTLIER_RATE;
import static org.dglmppm.additive.model.AdditiveModel.RATE;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.AdditiveChains;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;

/**
 * How a {@link Swarm} learns its parameters. Rows already at hand are fitted by short chains. After
 * them, the rates of breaks and outliers are redrawn from each particle's counts, and the others
 * are kept varied by the kernel of Liu and West (2001), which in effect lets them change slowly.
 */
public final class Learning {
  /** The steps between refreshes. */
  private static final int PERIOD = 4;

  /** The kernel's width, in sds of the particles. */
  private static final double WIDTH = 0.15;

  /** A parameter is taken to be at least this uncertain, so that it can never freeze. */
  private static final double LEAST_SD = 0.05;

  /** A long history pins the parameters down, and gets fewer draws, as each must be refiltered. */
  private static final double ROW_BUDGET = 2e6;

  private Learning() {}

  /** Fits a model's rows with chains just long enough to seed particles. */
  public static AdditiveDraws pilot(AdditiveModel model, long seed, int threads, Monitor monitor) {
    int iterations = (int) Math.max(25, Math.min(250, ROW_BUDGET / 4 / model.length()));
    Schedule schedule =
        new Schedule(4, iterations, Math.min(120, 2 * iterations), 1, seed, threads, 0);
    return AdditiveChains.sample(model, schedule, monitor.silent()).draws();
  }

  /** Refreshes the parameters, if that is due. */
  public static void refresh(Swarm swarm, SplittableRandom random) {
    AdditiveModel model = swarm.model;
    if (swarm.steps % PERIOD != 0 || model.sampled.length == 0) {
      return;
    }
    double[] mean = new double[model.parameters()];
    double[] sd = new double[mean.length];
    for (int j : model.sampled) {
      for (Particle particle : swarm.particles) {
        mean[j] += particle.weight * particle.values.coordinates[j];
      }
      for (Particle particle : swarm.particles) {
        double gap = particle.values.coordinates[j] - mean[j];
        sd[j] += particle.weight * gap * gap;
      }
    }
    Arrays.setAll(sd, j -> Math.max(LEAST_SD, Math.sqrt(sd[j])));
    double kept = Math.sqrt(1 - WIDTH * WIDTH);
    for (Particle particle : swarm.particles) {
      double[] moved = particle.values.coordinates.clone();
      for (int j : model.sampled) {
        Prior prior = model.prior(j);
        if (j == OUTLIER_RATE && particle.values.get(AdditiveModel.BURST) == 0) {
          moved[j] = redrawRate(prior, 1, moved[j], particle.outliers, swarm.observed, random);
        } else if (j == RATE && particle.prior.renewal.isMemoryless()) {
          int sites = model.cohesion.freeSites(swarm.steps);
          int count = particle.breaks - (swarm.steps - 1 - sites);
          double atRisk = Math.max(count, sites + swarm.extraTime);
          moved[j] = redrawRate(prior, particle.values.capRate(1), moved[j], count, atRisk, random);
        } else if (isUntested(j, particle)) {
          moved[j] = prior.draw(random);
        } else {
          double near =
              mean[j] + kept * (moved[j] - mean[j]) + WIDTH * sd[j] * random.nextGaussian();
          moved[j] = prior.logDensity(near) > Double.NEGATIVE_INFINITY ? near : moved[j];
        }
      }
      particle.use(model, new Values(model, moved));
    }
  }

  /** Until a particle has had a break, it knows nothing of what breaks are like. */
  private static boolean isUntested(int parameter, Particle particle) {
    return particle.breaks == 0
        && (parameter == AdditiveModel.JUMP
            || parameter == AdditiveModel.SLOPE_JUMP
            || parameter == AdditiveModel.VARIANCE_SHARE);
  }

  private static double redrawRate(
      Prior prior,
      double most,
      double coordinate,
      int count,
      double trials,
      SplittableRandom random) {
    double proposed = coordinate + 2 * random.nextGaussian() / Math.sqrt(count + 1.0);
    double logRatio =
        logPosterior(prior, most, proposed, count, trials)
            - logPosterior(prior, most, coordinate, count, trials);
    return Variates.logUniform(random) < logRatio ? proposed : coordinate;
  }

  private static double logPosterior(
      Prior prior, double most, double coordinate, int count, double trials) {
    double rate = Math.min(most, prior.value(coordinate));
    return prior.logDensity(coordinate)
        + (count == 0 ? 0 : count * Fast.log(rate))
        + (trials - count) * Fast.log(1 - rate);
  }
}
