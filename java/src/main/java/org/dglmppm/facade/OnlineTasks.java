package org.dglmppm.facade;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.dglmppm.additive.sequential.Particle;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.StateSummary;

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
    int n = request.model().length();
    return monitor -> {
      Watch watch = Watch.open(request, particles, seed, monitor);
      double[] fitted = watch.fitted();
      double[] means = Arrays.copyOf(fitted, n);
      double[] scores = new double[n];
      Arrays.fill(scores, Double.NaN);
      DoubleStream.Builder trace = DoubleStream.builder();
      int firstRecent = Math.max(0, n - Particle.REMEMBERED);
      monitor.expect(n - fitted.length);
      for (int row = fitted.length; row < n; row++) {
        scores[row] = watch.advance(row);
        means[row] = row < firstRecent ? 0 : watch.expected(row);
        if (lookBack > 0) {
          double[] summary = watch.level(row, level);
          trace.add(summary[0]).add(summary[2]).add(summary[3]);
          trace.add(recentChange(watch, lookBack)).add(watch.outliers()[0]);
        }
        monitor.advance(1);
      }
      return new Result()
          .with("log_score", scores)
          .with("state", watch.store())
          .with("outlier_prob", watch.outliers())
          .with("recent_mean", Arrays.copyOfRange(means, firstRecent, n))
          .with("trace", TRACE_COLUMNS, trace.build().toArray());
    };
  }

  /** The first block of all began with no change. */
  private static double recentChange(Watch watch, int steps) {
    int oldest = Math.min(steps, watch.steps() - 1);
    return Math.min(
        1, watch.ages().headMap(oldest + 1).values().stream().mapToDouble(p -> p).sum());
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
    return monitor ->
        new Result().with("level", StateSummary.COLUMNS, open(request, monitor).level(0, level));
  }

  static Function<Monitor, Result> forecast(Request request) {
    Forecast.Options options = ForecastTasks.forecastOptions(request, request.model().length());
    SplittableRandom random = Variates.stream(request.seed(), -4);
    return monitor ->
        ForecastTasks.result(open(request, monitor).forecast(options, random, monitor));
  }

  private static Watch open(Request request, Monitor monitor) {
    Require.that(
        request.stored().length > 0, "stored must be the \"state\" table of an earlier advance");
    return Watch.open(request, 0, 0, monitor);
  }
}
