package org.dglmppm.additive.posterior;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.sequential.Particle;
import org.dglmppm.additive.sequential.Swarm;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Forecast;

/** Forecasts of the additive model, from simulated {@link Future}s. */
public final class AdditiveForecast {
  /**
   * Through a log link the rarest jumps would own the mean, so this share of each tail is capped.
   */
  private static final double CAPPED_TAIL = 0.002;

  private AdditiveForecast() {}

  /** Forecasts the rows of {@code whole} that follow those of the fit. */
  public static Forecast fromDraws(
      AdditiveDraws fit,
      AdditiveModel whole,
      Forecast.Options options,
      SplittableRandom random,
      Monitor monitor) {
    int first = fit.model.length();
    double[] weights = new double[fit.count()];
    Arrays.fill(weights, 1);
    int[] picks = Variates.systematic(weights, weights.length, options.paths(), random);
    Future[] futures = new Future[picks.length];
    int[] next = {0};
    fit.visit(
        number -> Arrays.binarySearch(picks, number) >= 0,
        null,
        (draw, number) -> {
          LabelPrior prior = new LabelPrior(whole, draw.values());
          int[] sites = draw.sites();
          int age =
              whole.steps.of(first)
                  - whole.steps.of(sites.length == 0 ? 0 : sites[sites.length - 1]);
          while (next[0] < picks.length && picks[next[0]] == number) {
            Future future = new Future(whole);
            future.begin(
                draw.values(),
                prior,
                draw.lastScale(),
                age,
                Arrays.binarySearch(draw.outliers(), first - 1) >= 0);
            future.largestOutlier = draw.largestOutlier();
            System.arraycopy(draw.last(), 0, future.state, 0, future.state.length);
            System.arraycopy(draw.last(), 0, future.centre, 0, future.state.length);
            futures[next[0]++] = future;
          }
        });
    return simulate(whole, futures, first, options, random, monitor);
  }

  /** Forecasts all of the swarm's model's rows, which follow those that it has seen. */
  public static Forecast fromSwarm(
      Swarm swarm, Forecast.Options options, SplittableRandom random, Monitor monitor) {
    return simulate(
        swarm.model, futures(swarm, options.paths(), random), 0, options, random, monitor);
  }

  /** Returns equally weighted futures that start where a swarm stands. */
  static Future[] futures(Swarm swarm, int count, SplittableRandom random) {
    double[] weights = swarm.particles.stream().mapToDouble(particle -> particle.weight).toArray();
    int[] picks = Variates.systematic(weights, weights.length, count, random);
    Future[] futures = new Future[count];
    for (int i = 0; i < count; i++) {
      Particle particle = swarm.particles.get(picks[i]);
      Future future = new Future(swarm.model);
      future.begin(
          particle.values, particle.prior, particle.scale, particle.age, particle.endsInOutlier());
      int at = picks[i] * swarm.filter.size();
      swarm.filter.unpack(swarm.states, at, future.centre, future.state, random);
      futures[i] = future;
    }
    return futures;
  }

  private static Forecast simulate(
      AdditiveModel model,
      Future[] futures,
      int first,
      Forecast.Options options,
      SplittableRandom random,
      Monitor monitor) {
    int rows = model.length() - first;
    Forecast forecast = Forecast.blank(rows, options);
    double[] responses = new double[futures.length];
    monitor.expect(rows);
    for (int t = first; t < model.length(); t++) {
      for (int i = 0; i < futures.length && model.steps.starts(t); i++) {
        futures[i].step(options.futureBreaks(), random);
      }
      double mean = respond(model, futures, t, responses, random);
      forecast.put(t - first, mean, responses, options.level());
      monitor.advance(1);
    }
    return forecast;
  }

  /** Draws each future's response in row t, and returns the mean response, outliers apart. */
  static double respond(
      AdditiveModel model, Future[] futures, int t, double[] responses, SplittableRandom random) {
    double[] means = new double[futures.length];
    for (int i = 0; i < futures.length; i++) {
      means[i] = futures[i].mean(t);
      responses[i] = futures[i].respond(t, random);
    }
    return average(model, means);
  }

  /** Averages the paths' mean responses, which it may reorder. */
  static double average(AdditiveModel model, double[] means) {
    if (!model.isNormal()) {
      Arrays.sort(means);
      int tail = (int) (CAPPED_TAIL * means.length);
      Arrays.fill(means, 0, tail, means[tail]);
      Arrays.fill(means, means.length - tail, means.length, means[means.length - 1 - tail]);
    }
    return Arrays.stream(means).sum() / means.length;
  }
}
