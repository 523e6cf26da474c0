package org.dglmppm.facade;

import java.util.function.Function;
import org.dglmppm.additive.posterior.AdditiveOneStep;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.model.Scenario;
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
    int n = model.length();
    ModelReader.checkPartitions(model.cohesion(), n);
    request.checkNoiseFits(n);
    Draws draws = request.options().flag("in_sample", false) ? request.draws(n) : null;
    int most = request.drawsToUse();
    double level = request.level("level", 0.95);
    int particles = request.particles("particles", 10_000, 100, 3);
    long seed = request.seed();
    if (request.isAdditive()) {
      AdditiveDraws fit = draws == null ? null : request.additiveDraws(n);
      return monitor ->
          result(
              model,
              fit == null
                  ? AdditiveOneStep.fromPast(request.additive(), level, particles, seed, monitor)
                  : AdditiveOneStep.inSample(fit, level, most, seed, monitor));
    }
    return monitor -> {
      OneStep oneStep = new OneStep(model, level, particles, seed, monitor);
      return result(
          model,
          draws == null ? oneStep.fromPast() : oneStep.inSample(Scenario.of(draws, n, most)));
    };
  }

  private static Result result(Model model, double[] table) {
    Weights.restoreForecasts(model, table, OneStep.COLUMNS.size(), Predictive.COLUMNS.size());
    return new Result().with("one_step", OneStep.COLUMNS, table);
  }
}
