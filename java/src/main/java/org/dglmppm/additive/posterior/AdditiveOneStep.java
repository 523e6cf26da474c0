package org.dglmppm.additive.posterior;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.ObjIntConsumer;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.smc.AdditiveFilter;
import org.dglmppm.additive.smc.Learning;
import org.dglmppm.additive.smc.Swarm;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.OneStep;
import org.dglmppm.posterior.Predictive;

/** Forecasts of each row from the steps before its own, with the columns of {@link OneStep}. */
public final class AdditiveOneStep {
  private static final int WIDTH = OneStep.COLUMNS.size();

  /**
   * The swarm is seeded afresh by chains at this step, and then whenever the steps have doubled.
   */
  private static final int FIRST_REFIT = 16;

  /** In-sample forecasts hold a response for each row and draw, up to this many. */
  private static final int MOST_CELLS = 4_000_000;

  private AdditiveOneStep() {}

  /**
   * Learns labels and parameters from earlier rows alone, for steps {@code from} to {@code to - 1}.
   */
  public static double[] fromPast(
      AdditiveModel model,
      int from,
      int to,
      double level,
      int particles,
      long seed,
      Monitor monitor) {
    int n = model.steps.count();
    double[] out = new double[model.length() * WIDTH];
    double[] responses = new double[particles];
    SplittableRandom simulation = Variates.stream(seed, -2);
    Swarm swarm = Swarm.fromPrior(model, particles, Variates.stream(seed, -1));
    // Chains would take the end of their rows for the end of a block.
    boolean refits = model.sampled.length > 0 && model.cohesion.minLength() == 1;
    int start = refits && from >= FIRST_REFIT ? Integer.highestOneBit(from) : 0;
    monitor.expect(to - start);
    for (int t = start; t < to; t++) {
      if (refits && t >= FIRST_REFIT && Integer.bitCount(t) == 1) {
        AdditiveDraws past = Learning.pilot(model.on(model.series.head(t)), seed + t, 1, monitor);
        swarm = Swarm.after(model, particles, past, monitor);
      }
      Futures futures = Futures.after(swarm, particles, 0, simulation);
      if (t > 0) {
        futures.stepInto(t);
      }
      for (int row = model.steps.first(t); row < model.steps.first(t + 1); row++) {
        Predictive.write(futures.respond(row, responses), responses, level, out, row * WIDTH);
      }
      SplittableRandom random = Variates.stream(seed, t);
      OneStep.putScore(model.series, t, swarm.absorb(t, n, random), out, WIDTH);
      Learning.refresh(swarm, random);
      monitor.advance(1);
    }
    return out;
  }

  /** Takes labels and parameters from up to {@code most} draws, which have seen every row. */
  public static double[] inSample(
      AdditiveDraws fit,
      double level,
      int most,
      long seed,
      ObjIntConsumer<double[]> samples,
      Monitor monitor) {
    AdditiveModel model = fit.model;
    int n = model.length();
    int used = Math.min(fit.count(), Math.min(most, Math.max(1, MOST_CELLS / n)));
    double[][] means = new double[n][used];
    double[][] responses = new double[n][used];
    double[] scores = new double[model.steps.count()];
    Arrays.fill(scores, Double.NEGATIVE_INFINITY);
    SplittableRandom random = Variates.stream(seed, -2);
    DrawnIndices drawn = new DrawnIndices(model, fit.means().indices());
    AdditiveFilter filter = new AdditiveFilter(model, drawn.indices.offsets);
    Labels labels = new Labels(model);
    Future future = new Future(model);
    double[] state = new double[filter.size()];
    int[] seen = {0};
    monitor.expect(used);
    fit.visit(
        fit.spaced(used),
        labels,
        (draw, number) -> {
          drawn.use(draw);
          LabelPrior prior = new LabelPrior(model, draw.values());
          for (int step = 0; step < scores.length; step++) {
            double score = 0;
            for (int t = model.steps.first(step); t < model.steps.first(step + 1); t++) {
              filter.enter(t, draw.values(), labels, state);
              if (model.steps.starts(t)) {
                filter.unpack(state, 0, future.centre, future.state, random);
                boolean afterOutlier = t > 0 && labels.tracks[labels.outlierTrack][t - 1] != 0;
                future.begin(draw.values(), prior, labels.scaleAt(t), afterOutlier);
              }
              future.indices = drawn.indices.total(t);
              means[t][seen[0]] = future.mean(t, Ceiling.NONE);
              responses[t][seen[0]] = future.respond(t, Ceiling.NONE, random);
              score += filter.observe(draw.values(), labels, state);
            }
            scores[step] = Special.logAdd(scores[step], score);
          }
          seen[0]++;
          monitor.advance(1);
        });
    double[] out = new double[n * WIDTH];
    for (int t = 0; t < n; t++) {
      Predictive.write(Futures.average(model, means[t]), responses[t], level, out, t * WIDTH);
      samples.accept(responses[t], t);
    }
    for (int step = 0; step < scores.length; step++) {
      OneStep.putScore(model.series, step, scores[step] - Math.log(used), out, WIDTH);
    }
    return out;
  }
}
