package org.dglmppm.discount.posterior;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.filter.Smoother;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.model.Draws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;

/** Draws whole paths of the coefficients by filtering forward and sampling backward. */
public final class StateDraws {
  private StateDraws() {}

  /** Returns a path for each draw: for each coefficient in turn, its value at every step. */
  public static double[] sample(
      DiscountModel model, Draws draws, SplittableRandom random, Monitor monitor) {
    int n = model.length();
    int p = model.state().dimension();
    double cells = (double) draws.count() * n * p;
    Require.that(cells < Integer.MAX_VALUE, "too many state draws for one array: use fewer draws");
    Smoother smoother = model.newSmoother();
    Filter filter = smoother.filter();
    int size = filter.size();
    Require.heap(8 * (cells + (double) n * size), "the state draws", "use fewer draws");
    double[] out = new double[(int) cells];
    double[] states = new double[n * size];
    double[] kernels = new double[n];
    double[] point = new double[p];
    monitor.expect(draws.count());
    draws.visit(
        n,
        draws.count(),
        (sites, draw) -> {
          boolean[] breaks = new boolean[n];
          Arrays.stream(sites).forEach(site -> breaks[site] = true);
          DiscountModel.configure(filter, draws.values(draw));
          filter.run(0, n, breaks, states, kernels);
          for (int t = n - 1; t >= 0; t--) {
            if (t == n - 1) {
              smoother.drawLast(states, t * size, point, random);
            } else {
              smoother.drawBack(states, t * size, breaks[t + 1], point, random);
            }
            for (int i = 0; i < p; i++) {
              out[(draw * p + smoother.column(i)) * n + t] = point[i];
            }
          }
          monitor.advance(1);
        });
    return out;
  }
}
