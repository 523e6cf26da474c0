package org.dglmppm.facade;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.dglmppm.data.Steps;
import org.dglmppm.inference.OnlineModel;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.Mixture;
import org.dglmppm.posterior.OneStep;

/** The tasks on an online state. Each checks its options and returns the work to run. */
final class OnlineTasks {
  private static final List<String> TRACE_COLUMNS =
      List.of("mean", "lower", "upper", "recent_change", "outlier_prob");

  private OnlineTasks() {}

  static Function<Monitor, Result> advance(Request request) {
    int particles = request.particles("particles", 2000, 100, 6);
    long seed = request.seed();
    int lookBack = request.options().integer("trace", 0, 1, Integer.MAX_VALUE);
    double level = request.level("level", 0.95);
    Require.that(lookBack == 0 || request.stored().length > 0, "trace needs a stored state");
    Model model = request.model();
    request.inference().checkFits(model.length());
    Steps steps = model.series().steps();
    int n = model.series().length();
    return monitor -> {
      OnlineModel online = request.inference().online(request.stored(), particles, seed, monitor);
      double[] fitted = online.fitted();
      double[] means = Arrays.copyOf(fitted, n);
      double[] scores = new double[n];
      Arrays.fill(scores, Double.NaN);
      DoubleStream.Builder trace = DoubleStream.builder();
      int firstRecent = Math.max(0, n - OnlineModel.REMEMBERED);
      monitor.expect(n - fitted.length);
      for (int step = steps.of(fitted.length); step < steps.count(); step++) {
        OneStep.putScore(model.series(), step, online.advance(step), scores, 1);
        int last = steps.first(step + 1) - 1;
        for (int row = steps.first(step); row <= last; row++) {
          means[row] = row < firstRecent ? 0 : online.expected(row, last - row);
          if (lookBack > 0) {
            double[] summary = Weights.restoreSummary(model, row, online.level(row, level), 0);
            trace
                .add(summary[0])
                .add(summary[2])
                .add(summary[3])
                .add(recentChange(online, lookBack));
            trace.add(
                last - row < OnlineModel.REMEMBERED ? online.outliers()[last - row] : Double.NaN);
          }
          monitor.advance(1);
        }
      }
      Arrays.setAll(means, row -> means[row] / Weights.ofMean(model, row));
      return new Result()
          .with("log_score", scores)
          .with("state", online.store())
          .with("outlier_prob", online.outliers())
          .with("recent_mean", Arrays.copyOfRange(means, firstRecent, n))
          .with("trace", TRACE_COLUMNS, trace.build().toArray());
    };
  }

  /** The first block of all began with no change. */
  private static double recentChange(OnlineModel online, int steps) {
    int oldest = Math.min(steps, online.steps() - 1);
    return Math.min(
        1, online.ages().headMap(oldest + 1).values().stream().mapToDouble(p -> p).sum());
  }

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
