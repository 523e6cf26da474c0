package org.dglmppm.posterior;

import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.filter.Filter;
import org.dglmppm.filter.Steps;
import org.dglmppm.model.Model;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.sequential.Cloud;
import org.dglmppm.sequential.ParticleFilter;

/**
 * Simulated futures. Each path draws its breaks and responses and learns from them as the filter
 * would, so the paths follow the model's own joint predictive distribution.
 *
 * @param summary the columns of {@link Predictive} for each row
 * @param fan more percentiles for each row, for plots
 * @param paths the responses, row after row; empty unless asked for
 */
public record Forecast(double[] summary, double[] fan, double[] paths) {
  /** The percentiles in a row of {@link #fan}. */
  public static final List<Integer> FAN = List.of(10, 25, 75, 90);

  /**
   * What to simulate.
   *
   * @param logUnit if a Normal response is a logarithm, that of e in its base; otherwise 0
   */
  public record Options(
      int paths, double level, boolean futureBreaks, boolean keepPaths, double logUnit) {}

  /** Returns a forecast for {@link #put} to fill. */
  public static Forecast blank(int rows, Options options) {
    return new Forecast(
        new double[rows * Predictive.COLUMNS.size()],
        new double[rows * FAN.size()],
        new double[options.keepPaths ? rows * options.paths : 0]);
  }

  /** Fills in one row from each path's response, and leaves those sorted. */
  public void put(int row, double mean, double[] responses, double level) {
    if (paths.length > 0) {
      System.arraycopy(responses, 0, paths, row * responses.length, responses.length);
    }
    Predictive.write(mean, responses, level, summary, row * Predictive.COLUMNS.size());
    for (int i = 0; i < FAN.size(); i++) {
      fan[row * FAN.size() + i] = responses[(int) (FAN.get(i) / 100.0 * responses.length)];
    }
  }

  /** Returns a cloud with the scenarios' weights and parameters, and no states yet. */
  static Cloud emptyCloud(List<Scenario> scenarios, Filter filter) {
    Cloud cloud = new Cloud(scenarios.size(), filter.size());
    for (Scenario scenario : scenarios) {
      cloud.weights[cloud.size] = scenario.weight();
      cloud.values[cloud.size++] = scenario.values();
    }
    return cloud;
  }

  /** Forecasts the model's steps from {@code first} on, given draws for the steps before. */
  public static Forecast fromDraws(
      Model model,
      List<Scenario> scenarios,
      int first,
      Options options,
      SplittableRandom random,
      Monitor monitor) {
    Filter filter = model.newFilter();
    Cloud cloud = emptyCloud(scenarios, filter);
    for (int i = 0; i < cloud.size; i++) {
      monitor.check();
      Scenario scenario = scenarios.get(i);
      int at = cloud.select(i, filter);
      for (int t = 0; t < first; t++) {
        scenario.enter(filter, t, cloud.states, at);
        filter.observe(t, cloud.states, at);
      }
      int[] sites = scenario.sites();
      cloud.ages[i] = first - (sites.length == 0 ? 0 : sites[sites.length - 1]);
    }
    return simulate(model, cloud.resample(options.paths, random), first, options, random, monitor);
  }

  /** Forecasts all of the model's rows, which follow those a particle filter has seen. */
  public static Forecast fromParticles(
      Model model,
      ParticleFilter particles,
      Options options,
      SplittableRandom random,
      Monitor monitor) {
    Cloud cloud = particles.cloud().resample(options.paths, random);
    int sites = model.cohesion().freeSites(particles.steps());
    for (int i = 0; i < cloud.size; i++) {
      double[] coordinates = cloud.coordinates[i].clone();
      coordinates[Model.RATE] = model.cohesion().drawRate(cloud.counts[i], sites, random);
      cloud.values[i] = model.values(coordinates);
    }
    return simulate(model, cloud, 0, options, random, monitor);
  }

  private static Forecast simulate(
      Model model,
      Cloud cloud,
      int first,
      Options options,
      SplittableRandom random,
      Monitor monitor) {
    Steps steps = model.series().steps();
    int firstRow = steps.first(first);
    int rows = model.series().length() - firstRow;
    Filter filter = model.newFilter();
    Predictive predictive = new Predictive(model, options.level, random);
    // The mean follows states that never see the simulated responses, whose tails can be wild.
    Cloud centres = new Cloud(cloud.size, cloud.stateSize);
    System.arraycopy(cloud.states, 0, centres.states, 0, centres.states.length);
    Forecast forecast = blank(rows, options);
    double[] responses = new double[cloud.size];
    monitor.expect(rows);
    for (int t = firstRow; t < firstRow + rows; t++) {
      double mean = 0;
      for (int i = 0; i < cloud.size; i++) {
        int at = cloud.select(i, filter);
        if (steps.starts(t)) {
          boolean isBreak =
              options.futureBreaks
                  && cloud.ages[i] >= model.cohesion().minLength()
                  && random.nextDouble() < cloud.values[i][Model.RATE];
          cloud.ages[i] = isBreak ? 1 : cloud.ages[i] + 1;
          filter.evolve(cloud.states, at, isBreak);
          filter.evolve(centres.states, at, isBreak);
        }
        mean += predictive.meanAround(centres, cloud, i, t) / cloud.size;
        responses[i] = predictive.draw(cloud, i, t);
        filter.observe(t, responses[i], cloud.states, at);
      }
      forecast.put(t - firstRow, mean, responses, options.level);
      monitor.advance(1);
    }
    return forecast;
  }
}
