package org.dglmppm.additive.posterior;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.smc.Particle;
import org.dglmppm.additive.smc.Swarm;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.additive.store.Highs;
import org.dglmppm.numeric.Variates;

/** Equally weighted {@link Future}s of one series, under one {@link Precedent} and ceiling. */
final class Futures {
  /** Those two are learned from at least this many draws, however few paths are wanted. */
  private static final int LEAST_SAMPLE = 1000;

  /** This share of each tail of the means is capped, since a vague effect has no ceiling. */
  private static final double CAPPED_TAIL = 0.002;

  private final AdditiveModel model;
  private final Future[] paths;
  private final Ceiling ceiling;
  private final SplittableRandom random;

  private Futures(
      AdditiveModel model,
      IntFunction<Future[]> source,
      int count,
      Highs highs,
      double logUnit,
      SplittableRandom random) {
    this.model = model;
    this.random = random;
    paths = source.apply(count);
    Future[] sample = count < LEAST_SAMPLE ? source.apply(LEAST_SAMPLE) : paths;
    ceiling = new Ceiling(model, sample, highs, logUnit);
    Precedent precedent = new Precedent(model, sample);
    for (Future path : paths) {
      precedent.govern(path, random);
    }
  }

  /** Starts where a fit ends, to go on through the later rows of {@code whole}. */
  static Futures after(
      AdditiveDraws fit, AdditiveModel whole, int count, double logUnit, SplittableRandom random) {
    return new Futures(
        whole, size -> fromDraws(fit, whole, size, random), count, Highs.of(fit), logUnit, random);
  }

  /** Starts where a swarm stands. */
  static Futures after(Swarm swarm, int count, double logUnit, SplittableRandom random) {
    return new Futures(
        swarm.model,
        size -> fromParticles(swarm, size, random),
        count,
        swarm.highs,
        logUnit,
        random);
  }

  private static Future[] fromDraws(
      AdditiveDraws fit, AdditiveModel whole, int count, SplittableRandom random) {
    int first = fit.model.length();
    int steps = fit.model.steps.count();
    double[] weights = new double[fit.count()];
    Arrays.fill(weights, 1);
    int[] picks = Variates.systematic(weights, weights.length, count, random);
    Future[] futures = new Future[count];
    int[] next = {0};
    fit.visit(
        number -> Arrays.binarySearch(picks, number) >= 0,
        null,
        (draw, number) -> {
          Values values = new Values(whole, draw.values().coordinates);
          LabelPrior prior = new LabelPrior(whole, values);
          int[] sites = draw.sites();
          int opening = whole.steps.of(sites.length == 0 ? 0 : sites[sites.length - 1]);
          while (next[0] < picks.length && picks[next[0]] == number) {
            Future future = new Future(whole);
            future.begin(
                values,
                prior,
                draw.lastScale(),
                Arrays.binarySearch(draw.outliers(), first - 1) >= 0);
            future.resumeBlock(steps - opening, whole.clock.age(opening, steps - 1));
            future.seasons = new IndexFuture[whole.phases.size()];
            Arrays.setAll(
                future.seasons,
                i ->
                    new IndexFuture(
                        whole.phases.get(i),
                        fit.model.phases.get(i).cells(),
                        draw.indices()[i],
                        draw.values()));
            future.largestOutlier = draw.largestOutlier();
            future.pastBreaks = sites.length - whole.cohesion.knownCount();
            future.pastOutliers = draw.outliers().length;
            System.arraycopy(draw.last(), 0, future.state, 0, future.state.length);
            System.arraycopy(draw.last(), 0, future.centre, 0, future.state.length);
            futures[next[0]++] = future;
          }
        });
    return futures;
  }

  static Future[] fromParticles(Swarm swarm, int count, SplittableRandom random) {
    double[] weights = swarm.particles.stream().mapToDouble(particle -> particle.weight).toArray();
    int[] picks = Variates.systematic(weights, weights.length, count, random);
    int known =
        swarm.steps == 0 ? 0 : swarm.steps - 1 - swarm.model.cohesion.freeSites(swarm.steps);
    Future[] futures = new Future[count];
    for (int i = 0; i < count; i++) {
      Particle particle = swarm.particles.get(picks[i]);
      Future future = new Future(swarm.model);
      future.begin(particle.values, particle.prior, particle.scale, particle.endsInOutlier());
      future.resumeBlock(particle.age, particle.clockAge);
      future.pastBreaks = particle.breaks - known;
      future.pastOutliers = particle.outliers;
      int at = picks[i] * swarm.filter.size();
      swarm.filter.unpack(swarm.states, at, future.centre, future.state, random);
      futures[i] = future;
    }
    return futures;
  }

  /** Moves into a step beyond the fitted ones. */
  void stepAhead(int step, boolean withBreaks) {
    ceiling.stepInto(model.steps.first(step));
    for (Future path : paths) {
      path.stepAhead(step, withBreaks, random);
    }
  }

  /** Moves into a step of the model's own series, which a known break may precede. */
  void stepInto(int step) {
    ceiling.stepInto(model.steps.first(step));
    for (Future path : paths) {
      path.stepInto(step, random);
    }
  }

  /** Draws each path's response in row t, and returns the mean response, outliers apart. */
  double respond(int t, double[] responses) {
    double[] means = new double[paths.length];
    for (int i = 0; i < paths.length; i++) {
      paths[i].enter(t, random);
      means[i] = paths[i].mean(t, ceiling);
      responses[i] = paths[i].respond(t, ceiling, random);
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
