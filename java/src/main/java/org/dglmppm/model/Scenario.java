package org.dglmppm.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One weighted term of a posterior mixture, over steps {@code from} to {@code to - 1}.
 *
 * @param values the model's parameter values
 * @param sites the breaks inside those steps, in increasing order
 */
public record Scenario(double weight, int from, int to, double[] values, int[] sites) {
  public boolean breaksBefore(int t) {
    return Arrays.binarySearch(sites, t) >= 0;
  }

  /** Returns up to {@code most} draws as scenarios, with repeats of the draw before merged. */
  public static List<Scenario> of(Draws draws, int n, int most) {
    List<Scenario> scenarios = new ArrayList<>();
    double share = 1.0 / Math.min(most, draws.count());
    draws.visit(
        n,
        most,
        (sites, draw) -> {
          double[] values = draws.values(draw);
          double weight = share;
          if (!scenarios.isEmpty()) {
            Scenario last = scenarios.get(scenarios.size() - 1);
            if (Arrays.equals(last.sites, sites) && Arrays.equals(last.values, values)) {
              weight += scenarios.remove(scenarios.size() - 1).weight;
            }
          }
          scenarios.add(new Scenario(weight, 0, n, values, sites));
        });
    return scenarios;
  }
}
