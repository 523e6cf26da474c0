package org.dglmppm.facade;

import java.util.Arrays;
import java.util.function.Function;
import org.dglmppm.inference.Fit;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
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
    return monitor ->
        result(
            model,
            fit == null
                ? request.inference().oneStep(from, to, level, particles, seed, monitor)
                : fit.inSample(most, level, particles, seed, monitor),
            rows);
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
