package org.dglmppm.facade;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.dglmppm.inference.OnlineModel;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.Mixture;

/** The tasks that read an online state. Each checks its options and returns the work to run. */
final class OnlineTasks {
  private OnlineTasks() {}

  static Function<Monitor, Result> ages(Request request) {
    return monitor ->
        new Result()
            .with(
                "ages",
                List.of("age", "prob"),
                open(request, monitor).ages().entrySet().stream()
                    .flatMapToDouble(
                        age -> DoubleStream.of(age.getKey(), Math.min(1, age.getValue())))
                    .toArray());
  }

  static Function<Monitor, Result> level(Request request) {
    double level = request.level("level", 0.95);
    return monitor -> {
      double[] summary = open(request, monitor).level(0, level);
      Weights.restoreSummary(request.model(), 0, summary, 0);
      return new Result().with("level", Mixture.COLUMNS, summary);
    };
  }

  static Function<Monitor, Result> forecast(Request request) {
    Forecast.Options options =
        ForecastTask.forecastOptions(request, request.model().series().length());
    SplittableRandom random = Variates.stream(request.seed(), -4);
    return monitor ->
        ForecastTask.result(
            request.model(), open(request, monitor).forecast(options, random, monitor));
  }

  private static OnlineModel open(Request request, Monitor monitor) {
    Require.that(
        request.stored().length > 0, "stored must be the \"state\" table of an earlier advance");
    return request.inference().online(request.stored(), 0, 0, monitor);
  }
}
