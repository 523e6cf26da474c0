package org.dglmppm.facade;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.apache.commons.math3.special.Erf;
import org.dglmppm.data.Series;
import org.dglmppm.inference.Fit;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.OneStep;
import org.dglmppm.posterior.Predictive;

/**
 * The task that forecasts each row from earlier steps. It checks its options and returns the work.
 */
final class OneStepTask {
  private OneStepTask() {}

  static Function<Monitor, Result> oneStep(Request request) {
    Model model = request.model();
    request.checkFits();
    Fit fit = request.options().flag("in_sample", false) ? request.fit(model.length()) : null;
    int most = request.drawsToUse();
    double level = request.level("level", 0.95);
    int particles = request.particles("particles", 10_000, 100, 3);
    long seed = request.seed();
    int from = request.options().integer("from", 1, 1, model.length()) - 1;
    int to = request.options().integer("to", model.length(), from + 1, model.length());
    int[] rows = model.series().steps().firstOfAll(new int[] {from, to});
    if (fit == null) {
      return monitor ->
          result(
              model, request.inference().oneStep(from, to, level, particles, seed, monitor), rows);
    }
    return monitor -> {
      double[] residuals = new double[model.series().length()];
      SplittableRandom random = Variates.stream(seed, -4);
      double[] table =
          fit.inSample(
              most,
              level,
              particles,
              seed,
              (sample, t) -> residuals[t] = quantileResidual(model.series(), t, sample, random),
              monitor);
      return result(model, table, rows)
          .with("residuals", Arrays.copyOfRange(residuals, rows[0], rows[1]));
    };
  }

  /** Returns the normal score of a response's rank in the sample, at random among its ties. */
  private static double quantileResidual(
      Series series, int t, double[] sample, SplittableRandom random) {
    boolean hidden = series.censoring().hides(t);
    double lower = hidden ? series.censoring().lower()[t] : series.y()[t];
    double upper = hidden ? series.censoring().upper()[t] : series.y()[t];
    long below = Arrays.stream(sample).filter(x -> x < lower).count();
    long through = Arrays.stream(sample).filter(x -> x <= upper).count();
    double share = random.nextDouble(below + 1e-3, through + 1 - 1e-3) / (sample.length + 1);
    return Double.isNaN(series.y()[t]) ? Double.NaN : Math.sqrt(2) * Erf.erfInv(2 * share - 1);
  }

  private static Result result(Model model, double[] table, int[] rows) {
    int width = OneStep.COLUMNS.size();
    Weights.restoreForecasts(model, table, width, Predictive.COLUMNS.size());
    return new Result()
        .with(
            "one_step",
            OneStep.COLUMNS,
            Arrays.copyOfRange(table, rows[0] * width, rows[1] * width));
  }
}
