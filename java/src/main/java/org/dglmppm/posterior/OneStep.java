package org.dglmppm.posterior;

import java.util.List;
import java.util.stream.Stream;
import org.dglmppm.filter.Filter;
import org.dglmppm.model.Cloud;
import org.dglmppm.model.Model;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;
import org.dglmppm.sequential.ParticleFilter;

/** Forecasts of each row of the series from the rows before it. */
public final class OneStep {
  /** Those of {@link Predictive}, and the log predictive density of the row's response. */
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
    double[] out = new double[model.length() * WIDTH];
    ParticleFilter filter = new ParticleFilter(model, particles, Integer.MAX_VALUE, seed, monitor);
    Predictive predictive = new Predictive(model, level, Variates.stream(seed, -2));
    for (int t = 0; t < model.length(); t++) {
      predictive.summarize(filter.propagate(), t, particles, out, t * WIDTH);
      finish(t, filter.absorb(t), out);
    }
    return out;
  }

  /** Takes breaks and parameters from draws that have seen the whole series, as the paper does. */
  public double[] inSample(List<Scenario> scenarios) {
    double[] out = new double[model.length() * WIDTH];
    Filter filter = model.newFilter();
    Cloud cloud = Forecast.emptyCloud(scenarios, filter);
    Predictive predictive = new Predictive(model, level, Variates.stream(seed, -2));
    for (int t = 0; t < model.length(); t++) {
      for (int i = 0; i < cloud.size; i++) {
        scenarios.get(i).enter(filter, t, cloud.states, cloud.select(i, filter));
      }
      predictive.summarize(cloud, t, particles, out, t * WIDTH);
      double score = Double.NEGATIVE_INFINITY;
      for (int i = 0; i < cloud.size; i++) {
        double kernel = filter.observe(t, cloud.states, cloud.select(i, filter));
        score = Special.logAdd(score, Math.log(cloud.weights[i]) + kernel + filter.logBase(t));
      }
      finish(t, score, out);
    }
    return out;
  }

  private void finish(int t, double score, double[] out) {
    out[(t + 1) * WIDTH - 1] = Double.isNaN(model.series().y()[t]) ? Double.NaN : score;
    monitor.advance(1);
  }
}
