package org.dglmppm.posterior;

import java.util.Collections;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

/** A log marginal likelihood with its Monte Carlo standard error. */
public record Evidence(double estimate, double standardError) {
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
