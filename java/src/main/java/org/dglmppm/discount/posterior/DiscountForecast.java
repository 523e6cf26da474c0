package org.dglmppm.discount.posterior;

import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.data.Steps;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.discount.smc.Cloud;
import org.dglmppm.discount.smc.ParticleFilter;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.posterior.Forecast;

/**
 * Forecasts of the discount model. Each path draws its breaks and responses and learns from them as
 * the filter would, so the paths follow the model's own joint predictive distribution.
 */
public final class DiscountForecast {
  private DiscountForecast() {}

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
      DiscountModel model,
      List<Scenario> scenarios,
      int first,
      Forecast.Options options,
      SplittableRandom random,
      Monitor monitor) {
    Filter filter = model.newFilter();
    Cloud cloud = emptyCloud(scenarios, filter);
    for (int i = 0; i < cloud.size; i++) {
      monitor.check();
      Scenario scenario = scenarios.get(i);
      int at = cloud.select(i, filter);
      for (int t = 0; t < first; t++) {
        DiscountModel.enter(scenario, filter, t, cloud.states, at);
        filter.observe(t, cloud.states, at);
      }
      int[] sites = scenario.sites();
      cloud.ages[i] = first - (sites.length == 0 ? 0 : sites[sites.length - 1]);
    }
    return simulate(
        model, cloud.resample(options.paths(), random), first, options, random, monitor);
  }

  /** Forecasts all of the model's rows, which follow those a particle filter has seen. */
  public static Forecast fromParticles(
      DiscountModel model,
      ParticleFilter particles,
      Forecast.Options options,
      SplittableRandom random,
      Monitor monitor) {
    Cloud cloud = particles.cloud().resample(options.paths(), random);
    int sites = model.cohesion().freeSites(particles.steps());
    for (int i = 0; i < cloud.size; i++) {
      double[] coordinates = cloud.coordinates[i].clone();
      coordinates[DiscountModel.RATE] = model.cohesion().drawRate(cloud.counts[i], sites, random);
      cloud.values[i] = model.values(coordinates);
    }
    return simulate(model, cloud, 0, options, random, monitor);
  }

  private static Forecast simulate(
      DiscountModel model,
      Cloud cloud,
      int first,
      Forecast.Options options,
      SplittableRandom random,
      Monitor monitor) {
    Steps steps = model.series().steps();
    int firstRow = steps.first(first);
    int rows = model.series().length() - firstRow;
    Filter filter = model.newFilter();
    CloudPredictive predictive = new CloudPredictive(model, options.level(), random);
    // The mean follows states that never see the simulated responses, whose tails can be wild.
    Cloud centres = new Cloud(cloud.size, cloud.stateSize);
    System.arraycopy(cloud.states, 0, centres.states, 0, centres.states.length);
    Forecast forecast = Forecast.blank(rows, options);
    double[] responses = new double[cloud.size];
    monitor.expect(rows);
    for (int t = firstRow; t < firstRow + rows; t++) {
      double mean = 0;
      for (int i = 0; i < cloud.size; i++) {
        int at = cloud.select(i, filter);
        if (steps.starts(t)) {
          boolean isBreak =
              options.futureBreaks()
                  && cloud.ages[i] >= model.cohesion().minLength()
                  && random.nextDouble() < cloud.values[i][DiscountModel.RATE];
          cloud.ages[i] = isBreak ? 1 : cloud.ages[i] + 1;
          filter.evolve(cloud.states, at, isBreak);
          filter.evolve(centres.states, at, isBreak);
        }
        mean += predictive.meanAround(centres, cloud, i, t) / cloud.size;
        responses[i] = predictive.draw(cloud, i, t);
        filter.observe(t, responses[i], cloud.states, at);
      }
      forecast.put(t - firstRow, mean, responses, options.level());
      monitor.advance(1);
    }
    return forecast;
  }
}
