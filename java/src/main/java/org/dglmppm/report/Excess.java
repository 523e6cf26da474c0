package org.dglmppm.report;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.dglmppm.family.Family;
import org.dglmppm.model.Model;

/** What the responses of a window add up to, beyond the course that its flanks give. */
record Excess(double estimate, double lower, double upper) {
  /** Wider than any log or logit moves. */
  private static final double LINK_REACH = 40;

  /**
   * Measures one.
   *
   * @param spread how many times as far as independent noise such a window strays
   * @param level the probability of the interval
   */
  static Excess of(Model model, Adjusted series, Window window, double spread, double level) {
    double height = flankLevel(model.family(), series, window);
    double excess = 0;
    double variance = 0;
    for (int i = window.from(); i < window.to(); i++) {
      double size = 0;
      double expected = 0;
      double weight = 0;
      int[] rows = series.rows(series.steps[i]).toArray();
      for (int t : rows) {
        double mean = series.size(t) * model.family().inverseLink(series.pattern(t) + height);
        excess += (series.total(t) - mean) / model.series().weightAt(t);
        size += series.size(t);
        expected += mean;
        weight += model.series().weightAt(t) / rows.length;
      }
      double step = model.family().isNormal() ? 1 + Math.abs(expected) : 1e-4 * expected;
      double slope =
          (series.stabilised(expected, size) - series.stabilised(expected - step, size)) / step;
      variance += Math.pow(window.noise() / slope / weight, 2);
    }
    double doubt = 1 + (double) window.length() / window.flanking(!window.isOngoing());
    double z = Math.sqrt(2) * Erf.erfInv(level);
    double reach = z * spread * Math.sqrt(variance * doubt);
    return new Excess(excess, excess - reach, excess + reach);
  }

  /** Returns the level at which the flanks' means add up to their responses, spikes apart. */
  private static double flankLevel(Family family, Adjusted series, Window window) {
    int[] rows =
        IntStream.range(window.start(), window.end())
            .filter(i -> (i < window.from() || i >= window.to()) && !series.isSpike(i))
            .flatMap(i -> series.rows(series.steps[i]))
            .toArray();
    double[] patterns = Arrays.stream(rows).mapToDouble(series::pattern).toArray();
    double size = Arrays.stream(rows).mapToDouble(series::size).sum();
    double total = Arrays.stream(rows).mapToDouble(series::total).sum();
    DoubleUnaryOperator means =
        height ->
            IntStream.range(0, rows.length)
                .mapToDouble(i -> series.size(rows[i]) * family.inverseLink(patterns[i] + height))
                .sum();
    if (family.isNormal()) {
      return (total - means.applyAsDouble(0)) / size;
    }
    double guess = family.saturated(total / size, 1) - Arrays.stream(patterns).average().orElse(0);
    double low = Math.max(-Family.LINK_LIMIT, guess) - LINK_REACH;
    double high = low + 2 * LINK_REACH;
    // Flanks of zeros still leave room for half a count.
    double wanted =
        family.isCount()
            ? Math.max(0.5, Math.min(total, family.hasTrials() ? size - 0.5 : total))
            : total;
    while (high - low > 1e-6) {
      double middle = (low + high) / 2;
      if (means.applyAsDouble(middle) < wanted) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
