package org.dglmppm.additive.posterior;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;

/** Draws whole paths of an additive fit's coefficients. */
public final class AdditivePaths {
  private AdditivePaths() {}

  /**
   * Returns a path for each selected draw: for each coefficient in turn, its value at every step.
   */
  public static double[] sample(
      AdditiveDraws fit, int[] selected, SplittableRandom random, Monitor monitor) {
    AdditiveModel model = fit.model;
    int n = model.steps.count();
    int d = model.layout.dimension();
    int p = model.layout.coefficients();
    double cells = (double) selected.length * n * p;
    Require.that(cells < Integer.MAX_VALUE, "too many state draws for one array: use fewer draws");
    Require.heap(
        8 * (cells + model.length() * (4.0 * d + 14)), "the state draws", "use fewer draws");
    double[] out = new double[(int) cells];
    double[] path = new double[model.length() * d];
    Conditional conditional = new Conditional(fit, random);
    monitor.expect(selected.length);
    fit.visit(
        number -> Arrays.binarySearch(selected, number) >= 0,
        conditional.labels,
        (draw, number) -> {
          conditional.use(draw);
          conditional.draw(path);
          int first = Arrays.binarySearch(selected, number) * p;
          for (int t = 0; t < n; t++) {
            double[] coefficients = model.layout.coefficients(path, model.steps.first(t) * d);
            for (int j = 0; j < p; j++) {
              out[(first + j) * n + t] = coefficients[j];
            }
          }
          monitor.advance(1);
        });
    return out;
  }
}
