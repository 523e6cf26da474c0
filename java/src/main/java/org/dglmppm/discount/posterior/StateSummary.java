package org.dglmppm.discount.posterior;

import java.util.Arrays;
import java.util.List;
import org.dglmppm.data.Steps;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.filter.Smoother;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.posterior.Mixture;
import org.dglmppm.posterior.Readout;

/**
 * Filtered or smoothed states, mixed over scenarios. The series is taken a segment at a time from
 * its end, refiltering each from a checkpoint, so memory does not grow as scenarios times rows.
 */
public final class StateSummary {
  /** A segment's mixtures then take 32 MB. */
  private static final int SEGMENT_CELLS = 1_000_000;

  private static final int SHORTEST_SEGMENT = 8;

  private final DiscountModel model;
  private final Steps steps;
  private final List<Scenario> scenarios;
  private final boolean smoothed;
  private final Monitor monitor;
  private final Smoother smoother;
  private final Filter filter;
  private final int p;
  private final int size;
  private final int segment;
  private final double[] states;
  private final Readout readout;
  private final int outputs;
  private final double[] weights;

  /** For each row of a segment: a mixture for each output, then one for the predictor. */
  private final Mixture[][] mixtures;

  public StateSummary(
      DiscountModel model,
      Readout readout,
      List<Scenario> scenarios,
      boolean smoothed,
      Monitor monitor) {
    this.readout = readout;
    outputs = readout.count();
    this.model = model;
    steps = model.series().steps();
    this.scenarios = scenarios;
    this.smoothed = smoothed;
    this.monitor = monitor;
    smoother = model.newSmoother();
    filter = smoother.filter();
    p = model.state().dimension();
    weights = new double[p];
    size = filter.size();
    segment =
        Math.min(
            model.series().length(),
            Math.max(SHORTEST_SEGMENT, SEGMENT_CELLS / (scenarios.size() * (outputs + 1))));
    double rows = scenarios.stream().mapToDouble(scenario -> end(scenario) - start(scenario)).sum();
    Require.heap(
        8.0
            * (rows / segment * size
                + scenarios.size() * (4.0 * segment * (outputs + 1) + p * p + size)
                + 4.0 * model.series().length() * (outputs + 1)),
        "summarising the states",
        "use fewer draws");
    states = new double[(segment + 1) * size];
    mixtures = new Mixture[segment][outputs + 1];
    ConjugateFamily normal = ConjugateFamily.named("gaussian");
    for (Mixture[] row : mixtures) {
      Arrays.setAll(
          row, term -> new Mixture(term < outputs ? normal : model.family(), scenarios.size()));
    }
  }

  /**
   * Returns the {@link Mixture#COLUMNS} for each row and term: the outputs, then the mean response,
   * whose sd is on the link scale. A level of 0 skips those limits, which are most of the cost.
   */
  public double[] summarize(double coefficientLevel, double responseLevel) {
    int n = model.series().length();
    int segments = (n + segment - 1) / segment;
    double[] out = new double[n * (outputs + 1) * Mixture.COLUMNS.size()];
    double[][] checkpoints = scenarios.stream().map(this::checkpoints).toArray(double[][]::new);
    double[][] beliefs = new double[scenarios.size()][];
    Arrays.setAll(beliefs, i -> smoother.newBelief());
    monitor.expect(n);
    for (int index = segments - 1; index >= 0; index--) {
      for (int i = 0; i < beliefs.length; i++) {
        addSegment(scenarios.get(i), index, checkpoints[i], beliefs[i]);
      }
      for (int t = index * segment; t < Math.min(n, (index + 1) * segment); t++) {
        for (int term = 0; term <= outputs; term++) {
          Mixture mixture = mixtures[t % segment][term];
          mixture.summarize(
              term < outputs ? coefficientLevel : responseLevel,
              out,
              (t * (outputs + 1) + term) * Mixture.COLUMNS.size());
          mixture.clear();
        }
        monitor.advance(1);
      }
    }
    return out;
  }

  private int start(Scenario scenario) {
    return steps.first(scenario.from());
  }

  private int end(Scenario scenario) {
    return steps.first(scenario.to());
  }

  private void absorb(Scenario scenario, int t, int at) {
    if (steps.starts(t)) {
      DiscountModel.enter(scenario, filter, steps.of(t), states, at);
    }
    filter.observe(t, model.series().y()[t], states, at);
  }

  /** Returns the filtered state just before each segment that starts inside the scenario. */
  private double[] checkpoints(Scenario scenario) {
    monitor.check();
    int first = start(scenario) / segment;
    int last = (end(scenario) - 1) / segment;
    double[] checkpoints = new double[(last - first) * size];
    DiscountModel.configure(filter, scenario.values());
    for (int t = start(scenario); t < last * segment; t++) {
      absorb(scenario, t, 0);
      if ((t + 1) % segment == 0) {
        System.arraycopy(states, 0, checkpoints, (t / segment - first) * size, size);
      }
    }
    return checkpoints;
  }

  private void addSegment(Scenario scenario, int index, double[] checkpoints, double[] belief) {
    int from = Math.max(start(scenario), index * segment);
    int to = Math.min(end(scenario), (index + 1) * segment);
    if (from >= to) {
      return;
    }
    monitor.check();
    DiscountModel.configure(filter, scenario.values());
    if (from > start(scenario)) {
      System.arraycopy(
          checkpoints, (index - start(scenario) / segment - 1) * size, states, 0, size);
    }
    for (int t = from, at = size; t < to; t++, at += size) {
      System.arraycopy(states, at - size, states, at, size);
      absorb(scenario, t, at);
    }
    for (int t = to - 1; t >= from; t--) {
      int at = (t - from + 1) * size;
      if (!smoothed || t == end(scenario) - 1) {
        smoother.begin(states, at, belief);
      } else if (steps.starts(t + 1)) {
        smoother.back(states, at, scenario.breaksBefore(steps.of(t + 1)), belief);
      }
      Mixture[] row = mixtures[t - index * segment];
      for (int output = 0; output < outputs; output++) {
        readout.weights(t, output, weights);
        addOutput(row[output], scenario.weight(), belief);
      }
      row[outputs].add(
          scenario.weight(),
          smoother.predictorMean(t, belief),
          smoother.predictorVariance(t, belief),
          filter.linkShift(t));
    }
  }

  private void addOutput(Mixture mixture, double weight, double[] belief) {
    double mean = 0;
    double variance = 0;
    for (int i = 0; i < p; i++) {
      double own = weights[smoother.column(i)];
      mean += own * belief[i];
      for (int j = 0; own != 0 && j < p; j++) {
        variance += own * belief[p + i * p + j] * weights[smoother.column(j)];
      }
    }
    mixture.add(weight, mean, variance, 0);
  }
}
