package org.dglmppm.sequential;

import java.util.Collections;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;
import org.dglmppm.numeric.Variates;

/** A log marginal likelihood with its Monte Carlo standard error. */
public record Evidence(double estimate, double standardError) {
  /** Averages the unbiased estimates of independent particle filters. */
  public static Evidence of(
      Model model, int particles, int runs, long seed, int threads, Monitor monitor) {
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
    return average(logs, model.cohesion().logNormalizer(n, monitor));
  }

  /** Averages the logs of independent unbiased estimates, and takes off a log normaliser. */
  public static Evidence average(List<Double> logs, double logNormalizer) {
    double highest = Collections.max(logs);
    double[] ratios = logs.stream().mapToDouble(log -> Math.exp(log - highest)).toArray();
    double mean = StatUtils.mean(ratios);
    // The relative error of the mean cannot exceed 1, so wild runs show only on the log scale.
    double[] finite = logs.stream().mapToDouble(log -> log).filter(Double::isFinite).toArray();
    double variance =
        Math.max(StatUtils.variance(ratios) / (mean * mean), StatUtils.variance(finite));
    return new Evidence(
        highest + Math.log(mean) - logNormalizer, Math.sqrt(variance / logs.size()));
  }
}
