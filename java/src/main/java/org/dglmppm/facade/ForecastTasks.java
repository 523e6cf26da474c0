package org.dglmppm.facade;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.dglmppm.model.Cloud;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.Mixture;
import org.dglmppm.posterior.OneStep;
import org.dglmppm.posterior.Predictive;
import org.dglmppm.posterior.StateSummary;
import org.dglmppm.sequential.Evidence;
import org.dglmppm.sequential.OnlineState;
import org.dglmppm.sequential.ParticleFilter;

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

  static Function<Monitor, Result> evidence(Request request) {
    Model model = request.model();
    ModelReader.checkPartitions(model.cohesion(), model.length());
    int threads = request.threads();
    int runs = request.options().integer("runs", 8, 2, Limits.CHAINS);
    int particles = request.particles("particles", 4000, 100, 3 * Math.min(threads, runs));
    long seed = request.seed();
    return monitor -> {
      Evidence evidence = Evidence.of(model, particles, runs, seed, threads, monitor);
      return new Result()
          .with(
              "evidence", List.of("estimate", "se"), evidence.estimate(), evidence.standardError());
    };
  }

  static Function<Monitor, Result> advance(Request request) {
    int particles = request.particles("particles", 2000, 100, 6);
    long seed = request.seed();
    return monitor -> {
      OnlineState state =
          new OnlineState(request.model(), request.stored(), particles, seed, monitor);
      return new Result().with("log_score", state.advance(monitor)).with("state", state.store());
    };
  }

  static Function<Monitor, Result> onlineAges(Request request) {
    return monitor -> {
      Cloud cloud = open(request, monitor).cloud();
      double total = cloud.totalWeight();
      Map<Integer, Double> ages = new TreeMap<>();
      for (int i = 0; i < cloud.size; i++) {
        ages.merge(cloud.ages[i], cloud.weights[i] / total, Double::sum);
      }
      return new Result()
          .with(
              "ages",
              List.of("age", "prob"),
              ages.entrySet().stream()
                  .flatMapToDouble(
                      age -> DoubleStream.of(age.getKey(), Math.min(1, age.getValue())))
                  .toArray());
    };
  }

  static Function<Monitor, Result> onlineLevel(Request request) {
    double level = request.level("level", 0.95);
    return monitor -> {
      double[] summary = new double[StateSummary.COLUMNS.size()];
      Mixture.of(request.model(), open(request, monitor).cloud(), 0).summarize(level, summary, 0);
      return new Result().with("level", StateSummary.COLUMNS, summary);
    };
  }

  static Function<Monitor, Result> onlineForecast(Request request) {
    Forecast.Options options = forecastOptions(request, request.model().length());
    SplittableRandom random = Variates.stream(request.seed(), -4);
    return monitor ->
        result(
            Forecast.fromParticles(
                request.model(), open(request, monitor), options, random, monitor));
  }

  private static ParticleFilter open(Request request, Monitor monitor) {
    Require.that(
        request.stored().length > 0, "stored must be the \"state\" table of an earlier advance");
    return new OnlineState(request.model(), request.stored(), 0, 0, monitor).filter();
  }

  private static Forecast.Options forecastOptions(Request request, int steps) {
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

  private static Result result(Forecast forecast) {
    return new Result()
        .with("forecast", Predictive.COLUMNS, forecast.summary())
        .with("fan", Forecast.FAN.stream().map(percent -> "p" + percent).toList(), forecast.fan())
        .with("paths", forecast.paths());
  }
}
