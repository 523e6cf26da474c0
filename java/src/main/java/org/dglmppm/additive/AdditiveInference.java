package org.dglmppm.additive;

import java.util.Optional;
import org.dglmppm.additive.mcmc.AdditiveChains;
import org.dglmppm.additive.mcmc.MoveSchedule;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.additive.posterior.AdditiveOneStep;
import org.dglmppm.additive.smc.AdditiveEvidence;
import org.dglmppm.additive.smc.AdditiveOnline;
import org.dglmppm.additive.smc.Learning;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.additive.store.DrawCodec;
import org.dglmppm.inference.Fit;
import org.dglmppm.inference.Inference;
import org.dglmppm.inference.OnlineModel;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.posterior.Evidence;

/** The additive model, behind the interface that all models share. */
public record AdditiveInference(AdditiveModel additive) implements Inference {
  /** Fewer draws are a poor guide to where the parameters lie, and fresh ones are made. */
  private static final int LEAST_GUIDE = 100;

  /** Returns the bytes that each row needs while so many chains are alive, and so many running. */
  public static double bytesPerRow(int coefficients, int chains, int threads) {
    int d = coefficients + 1;
    return chains * (16.0 * d + 30) + threads * (32.0 * d + 146);
  }

  @Override
  public Model model() {
    return additive.base();
  }

  @Override
  public int stateSize() {
    int d = additive.layout.dimension();
    return d * (d + 3) / 2 + 5 * additive.parameters();
  }

  @Override
  public void checkFits(int steps) {
    Require.that(
        !additive.hasOneNoise()
            || additive.isOff(AdditiveModel.CORRELATION)
            || (additive.series.weights().length == 0 && additive.steps.first(steps) == steps),
        "with weights or several rows in a step, Normal autocorrelation needs correlated_sd");
  }

  @Override
  public double checkSampler(Schedule schedule, Sampler sampler) {
    Require.that(!sampler.gibbs(), "the gibbs sampler needs evolution by discount");
    MoveSchedule.checkNames(sampler.without());
    int p = additive.layout.coefficients();
    int threads = Math.min(schedule.threads(), schedule.chains());
    return additive.length() * bytesPerRow(p, schedule.chains(), threads)
        + additive.length() * 140.0 * threads * additive.phases.size()
        + 2 * schedule.drawsHeld() * DrawCodec.fixedBytes(additive);
  }

  @Override
  public Sample sample(Schedule schedule, Sampler sampler, Monitor monitor) {
    AdditiveModel model =
        sampler.sharedOdds().length == 0
            ? additive
            : additive.on(additive.series, additive.clock.sharing(sampler.sharedOdds()));
    AdditiveChains chains = AdditiveChains.sample(model, schedule, sampler.without(), monitor);
    return Sample.of(chains.draws().draws, chains.run(), additive.steps.count());
  }

  @Override
  public Fit open(Draws draws, int steps, boolean exact) {
    Require.that(!exact, "exact applies only to independent blocks");
    checkFits(steps);
    AdditiveModel fitted =
        steps == additive.steps.count() ? additive : additive.on(additive.series.head(steps));
    return new AdditiveFit(additive, new AdditiveDraws(fitted, draws));
  }

  @Override
  public double[] priorChanges(Monitor monitor) {
    return Renewal.countProbabilities(additive, monitor);
  }

  private void checkFilters() {
    Require.that(
        additive.phases.isEmpty(), "particle filters take a season as harmonics, without a period");
  }

  @Override
  public double[] oneStep(
      int from, int to, double level, int particles, long seed, Monitor monitor) {
    checkFilters();
    return AdditiveOneStep.fromPast(additive, from, to, level, particles, seed, monitor);
  }

  @Override
  public Evidence evidence(Optional<Draws> guide, Effort effort, Monitor monitor) {
    checkFilters();
    AdditiveDraws fit =
        guide
            .map(draws -> new AdditiveDraws(additive, draws))
            .filter(draws -> draws.count() >= LEAST_GUIDE)
            .orElseGet(() -> Learning.pilot(additive, effort.seed(), effort.threads(), monitor));
    return AdditiveEvidence.of(
        fit, effort.particles(), effort.runs(), effort.seed(), effort.threads(), monitor);
  }

  @Override
  public OnlineModel online(double[] stored, int particles, long seed, Monitor monitor) {
    checkFilters();
    return new AdditiveOnlineModel(
        stored.length == 0
            ? AdditiveOnline.start(additive, particles, seed, monitor)
            : AdditiveOnline.open(additive, stored));
  }
}
