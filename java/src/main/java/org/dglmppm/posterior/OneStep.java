package org.dglmppm.posterior;

import java.util.List;
import java.util.stream.Stream;
import org.dglmppm.filter.Filter;
import org.dglmppm.filter.Series;
import org.dglmppm.filter.Steps;
import org.dglmppm.model.Model;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;
import org.dglmppm.sequential.Cloud;
import org.dglmppm.sequential.ParticleFilter;

/** Forecasts of each row of the series from the steps before its own. */
public final class OneStep {
  /**
   * Those of {@link Predictive}, and the log predictive density of the row's response. A step of
   * several rows has their joint one in its last row that has a response.
   */
  public static final List<String> COLUMNS =
      Stream.concat(Predictive.COLUMNS.stream(), Stream.of("log_score")).toList();

  private static final int WIDTH = COLUMNS.size();

  private final Model model;
  private final double level;
  private final int particles;
  private final long seed;
  private final Monitor monitor;

  /** The particles are also the responses simulated for each row's quantiles. */
  public OneStep(Model model, double level, int particles, long seed, Monitor monitor) {
    this.model = model;
    this.level = level;
    this.particles = particles;
    this.seed = seed;
    this.monitor = monitor;
    monitor.expect(model.length());
  }

  /** Learns breaks and parameters from earlier rows alone. */
  public double[] fromPast() {
    double[] out = new double[model.series().length() * WIDTH];
    ParticleFilter filter = new ParticleFilter(model, particles, Integer.MAX_VALUE, seed, monitor);
    Predictive predictive = new Predictive(model, level, Variates.stream(seed, -2));
    for (int t = 0; t < model.length(); t++) {
      forecast(predictive, filter.propagate(), t, out);
      finish(t, filter.absorb(t), out);
    }
    return out;
  }

  /** Takes breaks and parameters from draws that have seen the whole series, as the paper does. */
  public double[] inSample(List<Scenario> scenarios) {
    double[] out = new double[model.series().length() * WIDTH];
    Filter filter = model.newFilter();
    Cloud cloud = Forecast.emptyCloud(scenarios, filter);
    Predictive predictive = new Predictive(model, level, Variates.stream(seed, -2));
    for (int t = 0; t < model.length(); t++) {
      for (int i = 0; i < cloud.size; i++) {
        scenarios.get(i).enter(filter, t, cloud.states, cloud.select(i, filter));
      }
      forecast(predictive, cloud, t, out);
      double score = Double.NEGATIVE_INFINITY;
      for (int i = 0; i < cloud.size; i++) {
        double kernel = filter.observe(t, cloud.states, cloud.select(i, filter));
        score = Special.logAdd(score, Math.log(cloud.weights[i]) + kernel + filter.logBase(t));
      }
      finish(t, score, out);
    }
    return out;
  }

  private void forecast(Predictive predictive, Cloud priors, int step, double[] out) {
    Steps steps = model.series().steps();
    for (int t = steps.first(step); t < steps.first(step + 1); t++) {
      monitor.check();
      predictive.summarize(priors, t, particles, out, t * WIDTH);
    }
  }

  private void finish(int step, double score, double[] out) {
    putScore(model.series(), step, score, out, WIDTH);
    monitor.advance(1);
  }

  /** Writes a step's score into the last column of a table by rows, and NaN in its other rows. */
  public static void putScore(Series series, int step, double score, double[] out, int width) {
    double left = score;
    for (int t = series.steps().first(step + 1) - 1; t >= series.steps().first(step); t--) {
      boolean seen = !Double.isNaN(series.y()[t]);
      out[(t + 1) * width - 1] = seen ? left : Double.NaN;
      left = seen ? Double.NaN : left;
    }
  }
}
