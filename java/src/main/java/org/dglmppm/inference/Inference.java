package org.dglmppm.inference;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.dglmppm.mcmc.Mixing;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.posterior.Evidence;
import org.dglmppm.posterior.OneStep;

/** One model with its data, and all that can be done with it. */
public interface Inference {
  /**
   * What sampling gives.
   *
   * @param run null if the posterior was solved exactly
   * @param logEvidence NaN unless it was
   */
  record Sample(
      Draws draws,
      double[] changeProbabilities,
      List<Mixing> mixing,
      Schedule.Run run,
      double logEvidence) {
    public static Sample of(Draws draws, Schedule.Run run, int steps) {
      return new Sample(draws, draws.changeProbabilities(steps), run.mixing(), run, Double.NaN);
    }
  }

  /**
   * Which sampler to use.
   *
   * @param gibbs whether the paper's
   * @param without the moves to leave out, to measure what they are worth
   * @param sharedOdds by step, those of a break that other series bring; empty for none
   */
  record Sampler(boolean gibbs, Set<String> without, double[] sharedOdds) {}

  /** The size of a particle filter's work: so many independent runs of so many particles. */
  record Effort(int particles, int runs, long seed, int threads) {}

  Model model();

  /** Returns the doubles in a filtered state, or about that. */
  int stateSize();

  /** Refuses a model that could be simulated, but not fitted to its first steps. */
  void checkFits(int steps);

  /** Refuses a sampler that the model does not have, and returns about the bytes it would need. */
  double checkSampler(Schedule schedule, Sampler sampler);

  Sample sample(Schedule schedule, Sampler sampler, Monitor monitor);

  /**
   * Opens stored draws for the first steps.
   *
   * @param exact whether to use the recursion of independent blocks instead, where that is quick
   */
  Fit open(Draws draws, int steps, boolean exact);

  /** Returns the prior probabilities of 0, 1, 2, ... breaks. */
  double[] priorChanges(Monitor monitor);

  /**
   * Returns the table of {@link OneStep}, learning from earlier rows alone. Only steps {@code from}
   * to {@code to - 1} need be filled.
   */
  double[] oneStep(int from, int to, double level, int particles, long seed, Monitor monitor);

  /** Estimates the marginal likelihood. Any draws may guide that. */
  Evidence evidence(Optional<Draws> guide, Effort effort, Monitor monitor);

  /** Opens a stored online state, or starts one if that is empty. */
  OnlineModel online(double[] stored, int particles, long seed, Monitor monitor);
}
