package org.dglmppm.additive.mcmc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.dglmppm.additive.mcmc.proposal.ModeClusters;
import org.dglmppm.additive.mcmc.proposal.ModeMixtureProposal;
import org.dglmppm.additive.mcmc.proposal.ParameterProposals;
import org.dglmppm.additive.mcmc.proposal.RunLengths;
import org.dglmppm.additive.mcmc.proposal.SegmentationEvidence;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.mcmc.MoveCounts;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;

/**
 * The warm-up, in three stages between which the chains pool what they have found. In the first,
 * where chains can later jump between modes, every other one may explain the level only by steps,
 * so that this mode is explored however hard it is to reach. Chains share proposals but never
 * states, so one that is stuck stays in view.
 */
final class WarmUp {
  /** Each group costs a pass of run lengths, so they grow with the draws there are to group. */
  private static final int FIRST_GROUPS = 3;

  private static final int LATER_GROUPS = 10;
  private static final int FINAL_GROUPS = 16;

  // Jumps between modes that are accepted less often than this are tried less, down to a floor.
  private static final double USEFUL_ACCEPTANCE = 0.05;
  private static final double LEAST_MODE_SHARE = 0.2;

  private final AdditiveModel model;
  private final Schedule schedule;
  private final Monitor monitor;
  private final List<Chain> chains = new ArrayList<>();

  /** They differ most, so they stay on offer however seldom the chains return to them. */
  private List<List<double[]>> firstGroups = List.of();

  WarmUp(AdditiveModel model, Schedule schedule, Monitor monitor) {
    this.model = model;
    this.schedule = schedule;
    this.monitor = monitor;
  }

  private <T> List<T> each(int count, IntFunction<T> task) {
    return Parallel.map(count, schedule.threads(), monitor, task);
  }

  List<Chain> run(List<ScheduledMove> moves) {
    int third = schedule.warmup() / 3;
    // A lone chain gets a companion for the first stage.
    int count = Math.max(2, schedule.chains());
    chains.addAll(each(count, i -> new Chain(model, moves, i, schedule, monitor)));
    List<ModeClusters.Visit> first = stage(third, false);
    chains.subList(schedule.chains(), count).clear();
    chains.forEach(chain -> chain.adaptation.stepsOnly = false);
    firstGroups = ModeClusters.of(first, FIRST_GROUPS);
    shareParameters(first);
    shareModes(List.of(), RunLengths.QUICK);
    List<ModeClusters.Visit> later = new ArrayList<>(stage(third, false));
    shareParameters(later);
    List<ModeClusters.Visit> last = stage(schedule.warmup() - 2 * third, true);
    shareParameters(last);
    shareAnchors();
    later.addAll(last);
    shareModes(ModeClusters.of(later, LATER_GROUPS), RunLengths.QUICK);
    chains.forEach(Chain::freeze);
    return chains;
  }

  /** Chains that mix slowly have usually met a mode that the warm-up missed. */
  void readapt() {
    List<ModeClusters.Visit> visits =
        chains.stream().flatMap(chain -> chain.visits.stream()).toList();
    shareParameters(visits);
    shareModes(ModeClusters.of(visits, FINAL_GROUPS), RunLengths.THOROUGH);
    double share = Math.max(LEAST_MODE_SHARE, Math.min(1, modeAcceptance() / USEFUL_ACCEPTANCE));
    for (Chain chain : chains) {
      chain.adaptation.slow = true;
      chain.adaptation.modeShare = share;
    }
    chains.forEach(Chain::freeze);
  }

  private double modeAcceptance() {
    return chains.stream()
        .flatMap(chain -> Stream.ofNullable(chain.rules.get("mode_jump")))
        .map(rule -> rule.counts(""))
        .reduce(MoveCounts::plus)
        .map(counts -> counts.acceptances() / (counts.tries() + 1.0))
        .orElse(0.0);
  }

  private List<ModeClusters.Visit> stage(int iterations, boolean last) {
    return each(chains.size(), i -> chains.get(i).warm(iterations, last, monitor)).stream()
        .flatMap(List::stream)
        .toList();
  }

  private void shareParameters(List<ModeClusters.Visit> visits) {
    ParameterProposals proposals =
        new ParameterProposals(
            model, visits.stream().map(ModeClusters.Visit::coordinates).toList());
    chains.forEach(chain -> chain.adaptation.proposals = proposals);
  }

  /** A chain that can jump between modes needs an approximation that suits them all. */
  private void shareAnchors() {
    if (!model.isNormal() && model.length() <= ModeMixtureProposal.LONGEST) {
      double[] mean = new double[model.length()];
      chains.forEach(
          chain -> Arrays.setAll(mean, t -> mean[t] + chain.state.anchors[t] / chains.size()));
      chains.forEach(chain -> chain.state.anchors = mean);
    }
  }

  private void shareModes(List<List<double[]>> later, int runs) {
    if (ModeMixtureProposal.applies(model)) {
      List<List<double[]>> groups = new ArrayList<>(firstGroups);
      groups.addAll(later);
      List<ChainState> states = chains.stream().map(chain -> chain.state).toList();
      double[] held = chains.get(chains.size() - 1).adaptation.typicalHeld;
      SegmentationEvidence evidence = new SegmentationEvidence(states, held, runs, monitor);
      Optional<ModeMixtureProposal> modes =
          Optional.of(new ModeMixtureProposal(model, groups, evidence, schedule.threads()))
              .filter(found -> !found.isEmpty());
      chains.forEach(chain -> chain.adaptation.modes = modes);
    }
  }
}
