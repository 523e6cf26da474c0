package org.dglmppm.discount;

import java.util.Arrays;
import java.util.Optional;
import org.dglmppm.discount.exact.ClassicPosterior;
import org.dglmppm.discount.mcmc.Chains;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.discount.posterior.DiscountOneStep;
import org.dglmppm.discount.smc.DiscountEvidence;
import org.dglmppm.discount.smc.OnlineState;
import org.dglmppm.inference.Fit;
import org.dglmppm.inference.Inference;
import org.dglmppm.inference.OnlineModel;
import org.dglmppm.mcmc.Mixing;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.mcmc.Trace;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.posterior.Evidence;

/** The discount model and its kin, behind the interface that all models share. */
public record DiscountInference(DiscountModel discount) implements Inference {
  /** Returns the bytes that each row needs while so many chains are alive. */
  public static double bytesPerRow(int coefficients, int chains) {
    return chains * (8.0 * coefficients * (coefficients + 3) + 90);
  }

  @Override
  public Model model() {
    return discount.shared();
  }

  @Override
  public int stateSize() {
    return discount.newFilter().size();
  }

  @Override
  public void checkFits(int steps) {}

  @Override
  public double checkSampler(Schedule schedule, Sampler sampler) {
    Require.that(!schedule.stopsEarly(), "stop_early needs the additive model");
    Require.that(sampler.without().isEmpty(), "without needs the additive model");
    Require.that(sampler.sharedOdds().length == 0, "shared_odds needs the additive model");
    double rows = discount.series().length();
    Require.that(
        rows * stateSize() < Integer.MAX_VALUE, "too many rows for this many coefficients");
    int alive =
        schedule.isOpen() ? schedule.chains() : Math.min(schedule.threads(), schedule.chains());
    return rows * bytesPerRow(discount.state().dimension(), alive);
  }

  @Override
  public Sample sample(Schedule schedule, Sampler sampler, Monitor monitor) {
    if (sampler.gibbs() || !ClassicPosterior.applies(discount)) {
      Schedule.Run run = Chains.sample(discount, schedule, sampler.gibbs(), monitor);
      return Sample.of(Trace.join(run.traces(), 0), run, discount.length());
    }
    ClassicPosterior exact = new ClassicPosterior(discount, monitor);
    Draws draws =
        exact.sample(schedule.chains() * schedule.kept(), Variates.stream(schedule.seed(), 0));
    return new Sample(
        draws,
        exact.changeProbabilities(),
        Mixing.of(draws, schedule.chains()),
        null,
        exact.logEvidence());
  }

  @Override
  public Fit open(Draws draws, int steps, boolean exact) {
    return new DiscountFit(discount, draws, steps, exact);
  }

  @Override
  public double[] priorChanges(Monitor monitor) {
    Cohesion cohesion = discount.cohesion();
    double[] logs = cohesion.logCountWeights(discount.length(), monitor);
    double total = Arrays.stream(logs).reduce(Double.NEGATIVE_INFINITY, Special::logAdd);
    double[] probabilities = new double[cohesion.knownCount() + logs.length];
    for (int count = 0; count < logs.length; count++) {
      probabilities[cohesion.knownCount() + count] = Math.exp(logs[count] - total);
    }
    return probabilities;
  }

  @Override
  public double[] oneStep(
      int from, int to, double level, int particles, long seed, Monitor monitor) {
    return new DiscountOneStep(discount, level, particles, seed, monitor).fromPast(from, to);
  }

  @Override
  public Evidence evidence(Optional<Draws> guide, Effort effort, Monitor monitor) {
    return DiscountEvidence.of(
        discount, effort.particles(), effort.runs(), effort.seed(), effort.threads(), monitor);
  }

  @Override
  public OnlineModel online(double[] stored, int particles, long seed, Monitor monitor) {
    return new DiscountOnlineModel(
        discount, new OnlineState(discount, stored, particles, seed, monitor));
  }
}
