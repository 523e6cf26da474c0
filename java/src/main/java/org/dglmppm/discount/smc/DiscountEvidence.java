package org.dglmppm.discount.smc;

import java.util.List;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Evidence;

/** The discount model's marginal likelihood. */
public final class DiscountEvidence {
  private DiscountEvidence() {}

  /** Averages the unbiased estimates of independent particle filters. */
  public static Evidence of(
      DiscountModel model, int particles, int runs, long seed, int threads, Monitor monitor) {
    int n = model.length();
    monitor.expect((long) runs * n);
    List<Double> logs =
        Parallel.map(
            runs,
            threads,
            monitor,
            run -> {
              ParticleFilter filter =
                  new ParticleFilter(
                      model,
                      particles,
                      Integer.MAX_VALUE,
                      Variates.stream(seed, run).nextLong(),
                      monitor);
              for (int t = 0; t < n; t++) {
                filter.propagate();
                filter.absorb(t);
                monitor.advance(1);
              }
              return filter.logEvidence();
            });
    return Evidence.average(logs, model.cohesion().logNormalizer(n, monitor));
  }
}
