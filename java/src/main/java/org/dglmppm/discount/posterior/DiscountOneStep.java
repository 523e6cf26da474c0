package org.dglmppm.discount.posterior;

import java.util.List;
import java.util.function.ObjIntConsumer;
import org.dglmppm.data.Steps;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.discount.smc.Cloud;
import org.dglmppm.discount.smc.ParticleFilter;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.OneStep;

/** Forecasts of each row from the steps before its own, with the columns of {@link OneStep}. */
public final class DiscountOneStep {
  private static final int WIDTH = OneStep.COLUMNS.size();

  private final DiscountModel model;
  private final double level;
  private final int particles;
  private final long seed;
  private final Monitor monitor;

  /** The particles are also the responses simulated for each row's quantiles. */
  public DiscountOneStep(
      DiscountModel model, double level, int particles, long seed, Monitor monitor) {
    this.model = model;
    this.level = level;
    this.particles = particles;
    this.seed = seed;
    this.monitor = monitor;
    monitor.expect(model.length());
  }

  /**
   * Learns breaks and parameters from earlier rows alone, for steps {@code from} to {@code to - 1}.
   */
  public double[] fromPast(int from, int to) {
    double[] out = new double[model.series().length() * WIDTH];
    ParticleFilter filter = new ParticleFilter(model, particles, Integer.MAX_VALUE, seed, monitor);
    CloudPredictive predictive = new CloudPredictive(model, level, Variates.stream(seed, -2));
    for (int t = 0; t < to; t++) {
      Cloud priors = filter.propagate();
      if (t >= from) {
        forecast(predictive, priors, t, out, (sample, row) -> {});
      }
      finish(t, filter.absorb(t), out);
    }
    return out;
  }

  /** Takes breaks and parameters from draws that have seen the whole series, as the paper does. */
  public double[] inSample(List<Scenario> scenarios, ObjIntConsumer<double[]> samples) {
    double[] out = new double[model.series().length() * WIDTH];
    Filter filter = model.newFilter();
    Cloud cloud = DiscountForecast.emptyCloud(scenarios, filter);
    CloudPredictive predictive = new CloudPredictive(model, level, Variates.stream(seed, -2));
    for (int t = 0; t < model.length(); t++) {
      for (int i = 0; i < cloud.size; i++) {
        DiscountModel.enter(scenarios.get(i), filter, t, cloud.states, cloud.select(i, filter));
      }
      forecast(predictive, cloud, t, out, samples);
      double score = Double.NEGATIVE_INFINITY;
      for (int i = 0; i < cloud.size; i++) {
        double kernel = filter.observe(t, cloud.states, cloud.select(i, filter));
        score = Special.logAdd(score, Math.log(cloud.weights[i]) + kernel + filter.logBase(t));
      }
      finish(t, score, out);
    }
    return out;
  }

  private void forecast(
      CloudPredictive predictive,
      Cloud priors,
      int step,
      double[] out,
      ObjIntConsumer<double[]> samples) {
    Steps steps = model.series().steps();
    for (int t = steps.first(step); t < steps.first(step + 1); t++) {
      monitor.check();
      samples.accept(predictive.summarize(priors, t, particles, out, t * WIDTH), t);
    }
  }

  private void finish(int step, double score, double[] out) {
    OneStep.putScore(model.series(), step, score, out, WIDTH);
    monitor.advance(1);
  }
}
