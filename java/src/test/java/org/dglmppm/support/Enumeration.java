package org.dglmppm.support;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.special.Beta;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.prior.Prior;

/** The posterior of a short series by listing every partition, with parameters on a grid. */
public final class Enumeration {
  /** The break probability at sites 1 to n - 1, then the means of the four parameters. */
  public final double[] means;

  /** The probability that the last block starts at each row. */
  public final double[] lastStart;

  public final double logEvidence;

  public Enumeration(Case source) {
    this(source, false);
  }

  /** With {@code openEnded}, the last block may still be shorter than the least length. */
  public Enumeration(Case source, boolean openEnded) {
    DiscountModel model = source.model();
    int n = model.length();
    means = new double[n - 1 + DiscountModel.PARAMETERS];
    lastStart = new double[n];
    Filter filter = model.newFilter();
    double[] states = new double[n * filter.size()];
    double[] kernels = new double[n];
    double[][] discounts = grid(source.discount);
    double[][] drifts = grid(source.drift);
    double[][] dispersions = grid(source.dispersion);
    double total = 0;
    double priorTotal = 0;
    for (int pattern = 0; pattern < 1 << (n - 1); pattern++) {
      boolean[] breaks = breaks(pattern, n);
      double prior = prior(source, breaks, openEnded);
      priorTotal += prior;
      double mass = 0;
      for (int i = 0; prior > 0 && i < discounts.length * drifts.length * dispersions.length; i++) {
        double[] discount = discounts[i % discounts.length];
        double[] drift = drifts[i / discounts.length % drifts.length];
        double[] dispersion = dispersions[i / discounts.length / drifts.length];
        filter.setParameters(discount[0], drift[0], dispersion[0]);
        double weight =
            prior
                * discount[1]
                * drift[1]
                * dispersion[1]
                * Math.exp(filter.run(0, n, breaks, states, kernels) + filter.logBaseUpTo(n));
        mass += weight;
        means[n] += weight * discount[0];
        means[n + 1] += weight * drift[0];
        means[n + 2] += weight * dispersion[0];
      }
      total += mass;
      int free = Integer.bitCount(pattern) - source.known.length;
      means[n - 1] +=
          mass
              * (source.change instanceof Prior.BetaLaw law
                  ? (law.a() + free) / (law.a() + law.b() + n - 1 - source.known.length)
                  : source.change.value(0));
      for (int site = 1; site < n; site++) {
        means[site - 1] += breaks[site] ? mass : 0;
      }
      lastStart[Integer.SIZE - Integer.numberOfLeadingZeros(pattern)] += mass;
    }
    double normalizer = total;
    Arrays.setAll(means, i -> means[i] / normalizer);
    Arrays.setAll(lastStart, i -> lastStart[i] / normalizer);
    logEvidence = Math.log(total / priorTotal);
  }

  public static boolean[] breaks(int pattern, int n) {
    boolean[] breaks = new boolean[n];
    for (int site = 1; site < n; site++) {
      breaks[site] = (pattern >> (site - 1) & 1) == 1;
    }
    return breaks;
  }

  private static double prior(Case source, boolean[] breaks, boolean openEnded) {
    int count = -source.known.length;
    int previous = 0;
    for (int site = 1; site <= breaks.length; site++) {
      boolean end = site == breaks.length;
      if (end || breaks[site]) {
        if (site - previous < source.minLength && !(end && openEnded)) {
          return 0;
        }
        previous = site;
        count += end ? 0 : 1;
      }
    }
    if (Arrays.stream(source.known).anyMatch(site -> !breaks[site])) {
      return 0;
    }
    int rest = breaks.length - 1 - source.known.length - count;
    if (source.change instanceof Prior.BetaLaw law) {
      return Math.exp(Beta.logBeta(law.a() + count, law.b() + rest));
    }
    return Math.pow(source.change.value(0), count) * Math.pow(1 - source.change.value(0), rest);
  }

  /** Values and weights of a trapezoid rule on a scale where the prior's tails fall fast. */
  private static double[][] grid(Prior prior) {
    List<double[]> nodes = new ArrayList<>();
    if (prior instanceof Prior.BetaLaw law) {
      for (double u = -3; u < 3.01; u += 1.0 / 3) {
        double logit = 1.5 * Math.sinh(u);
        double value = 1 / (1 + Math.exp(-logit));
        nodes.add(
            new double[] {
              value,
              Math.cosh(u) * Math.pow(value, law.a()) * Math.pow(1 + Math.exp(logit), -law.b())
            });
      }
    } else if (prior instanceof Prior.LogNormal law) {
      for (double z = -4.5; z < 4.6; z += 0.6) {
        nodes.add(new double[] {Math.exp(law.meanlog() + z * law.sdlog()), Math.exp(-z * z / 2)});
      }
    } else {
      nodes.add(new double[] {prior.value(0), 1});
    }
    double total = nodes.stream().mapToDouble(node -> node[1]).sum();
    nodes.forEach(node -> node[1] /= total);
    return nodes.toArray(double[][]::new);
  }
}
