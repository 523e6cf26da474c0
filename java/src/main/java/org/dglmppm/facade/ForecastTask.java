package org.dglmppm.facade;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.dglmppm.inference.Fit;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.Predictive;

/**
 * The task that simulates what follows a fit. It checks its options and returns the work to run.
 */
final class ForecastTask {
  private ForecastTask() {}

  static Function<Monitor, Result> forecast(Request request) {
    Model model = request.model();
    Require.that(model.length() > 1, "y must hold the fitted rows and then the rows to forecast");
    int first = model.length() - request.options().integer("horizon", 1, 1, model.length() - 1);
    int rows = model.series().length() - model.series().steps().first(first);
    Fit fit = request.fit(first);
    int most = request.drawsToUse();
    Forecast.Options options = forecastOptions(request, rows);
    SplittableRandom random = Variates.stream(request.seed(), -4);
    return monitor -> result(model, fit.forecast(most, options, random, monitor));
  }

  static Forecast.Options forecastOptions(Request request, int rows) {
    Fields options = request.options();
    Forecast.Options read =
        new Forecast.Options(
            request.particles("paths", 20_000, 1, 2),
            request.level("level", 0.95),
            options.flag("future_breaks", true),
            options.flag("keep_paths", false),
            options.number("log_unit", 0, 0, Limits.MAGNITUDE));
    double cells = read.keepPaths() ? (double) rows * read.paths() : 0;
    Require.heap(8 * cells, "the simulated paths", "use fewer paths");
    Require.that(
        cells < Integer.MAX_VALUE, "too many simulated values for one array: use fewer paths");
    return read;
  }

  static Result result(Model model, Forecast forecast) {
    int rows = forecast.summary().length / Predictive.COLUMNS.size();
    for (double[] table : List.of(forecast.summary(), forecast.fan(), forecast.paths())) {
      int width = Math.max(1, table.length / rows);
      Weights.restoreForecasts(model, table, width, width);
    }
    return new Result()
        .with("forecast", Predictive.COLUMNS, forecast.summary())
        .with("fan", Forecast.FAN.stream().map(percent -> "p" + percent).toList(), forecast.fan())
        .with("paths", forecast.paths());
  }
}
