package org.dglmppm.facade;

import java.util.SplittableRandom;
import java.util.function.Function;
import org.dglmppm.additive.posterior.AdditiveForecast;
import org.dglmppm.additive.posterior.AdditiveOneStep;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.OneStep;
import org.dglmppm.posterior.Predictive;

/** The tasks that look ahead. Each checks its options and returns the work to run. */
final class ForecastTasks {
  private ForecastTasks() {}

  static Function<Monitor, Result> forecast(Request request) {
    Model model = request.model();
    Require.that(model.length() > 1, "y must hold the fitted rows and then the rows to forecast");
    int steps = request.options().integer("horizon", 1, 1, model.length() - 1);
    int first = model.length() - steps;
    Draws draws = request.draws(first);
    int most = request.drawsToUse();
    Forecast.Options options = forecastOptions(request, steps);
    SplittableRandom random = Variates.stream(request.seed(), -4);
    if (request.isAdditive()) {
      AdditiveDraws fit = request.additiveDraws(first);
      return monitor ->
          result(AdditiveForecast.fromDraws(fit, request.additive(), options, random, monitor));
    }
    return monitor ->
        result(
            Forecast.fromDraws(
                model, Scenario.of(draws, first, most), first, options, random, monitor));
  }

  static Function<Monitor, Result> oneStep(Request request) {
    Model model = request.model();
    ModelReader.checkPartitions(model.cohesion(), model.length());
    Draws draws = request.options().flag("in_sample", false) ? request.draws(model.length()) : null;
    int most = request.drawsToUse();
    double level = request.level("level", 0.95);
    int particles = request.particles("particles", 10_000, 100, 3);
    long seed = request.seed();
    if (request.isAdditive()) {
      AdditiveDraws fit = draws == null ? null : request.additiveDraws(model.length());
      return monitor ->
          new Result()
              .with(
                  "one_step",
                  OneStep.COLUMNS,
                  fit == null
                      ? AdditiveOneStep.fromPast(
                          request.additive(), level, particles, seed, monitor)
                      : AdditiveOneStep.inSample(fit, level, most, seed, monitor));
    }
    return monitor -> {
      OneStep oneStep = new OneStep(model, level, particles, seed, monitor);
      return new Result()
          .with(
              "one_step",
              OneStep.COLUMNS,
              draws == null
                  ? oneStep.fromPast()
                  : oneStep.inSample(Scenario.of(draws, model.length(), most)));
    };
  }

  static Forecast.Options forecastOptions(Request request, int steps) {
    Fields options = request.options();
    Forecast.Options read =
        new Forecast.Options(
            request.particles("paths", 20_000, 1, 2),
            request.level("level", 0.95),
            options.flag("future_breaks", true),
            options.flag("keep_paths", false));
    double cells = read.keepPaths() ? (double) steps * read.paths() : 0;
    Require.heap(8 * cells, "the simulated paths", "use fewer paths");
    Require.that(
        cells < Integer.MAX_VALUE, "too many simulated values for one array: use fewer paths");
    return read;
  }

  static Result result(Forecast forecast) {
    return new Result()
        .with("forecast", Predictive.COLUMNS, forecast.summary())
        .with("fan", Forecast.FAN.stream().map(percent -> "p" + percent).toList(), forecast.fan())
        .with("paths", forecast.paths());
  }
}
