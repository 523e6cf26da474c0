package org.dglmppm.additive.smc;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Evidence;

/**
 * The marginal likelihood by importance sampling of the parameters around a fit's draws, with a
 * small particle filter summing over the labels for each.
 */
public final class AdditiveEvidence {

  /** About the effective size of a default fit; more would add no shape. */
  private static final int KERNELS = 400;

  private AdditiveEvidence() {}

  /** Each run spends its particles on several filters. The fit needs at least two draws. */
  public static Evidence of(
      AdditiveDraws fit, int particles, int runs, long seed, int threads, Monitor monitor) {
    AdditiveModel model = fit.model;
    List<double[]> points = new ArrayList<>();
    fit.visit(fit.spaced(KERNELS), null, (draw, number) -> points.add(draw.values().coordinates));
    KernelMixture proposal = new KernelMixture(model, points);
    // A filter's error grows with the rows, so a longer series gets fewer and larger ones.
    int wanted = model.sampled.length == 0 ? particles : (int) (4 * Math.sqrt(model.length()));
    int filters = Math.max(1, particles / Math.max(10, wanted));
    monitor.expect((long) runs * filters * model.steps.count());
    List<Double> logs =
        Parallel.map(
            runs,
            threads,
            monitor,
            run -> {
              SplittableRandom random = Variates.stream(seed, run);
              double total = Double.NEGATIVE_INFINITY;
              for (int i = 0; i < filters; i++) {
                double[] coordinates = proposal.draw(random);
                double log = proposal.logWeight(coordinates);
                if (log > Double.NEGATIVE_INFINITY) {
                  Values values = new Values(model, coordinates);
                  log += logLikelihood(model, values, particles / filters, random, monitor);
                  total = Special.logAdd(total, log);
                }
              }
              return total - Math.log(filters);
            });
    return Evidence.average(logs, 0);
  }

  private static double logLikelihood(
      AdditiveModel model, Values values, int particles, SplittableRandom random, Monitor monitor) {
    Swarm swarm = Swarm.before(model, particles, List.of(values));
    double total = 0;
    for (int t = 0; t < model.steps.count(); t++) {
      total += swarm.absorb(t, model.steps.count(), random);
      monitor.advance(1);
    }
    return total;
  }
}
