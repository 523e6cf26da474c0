package org.dglmppm.additive.mcmc;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.Tuning;
import org.dglmppm.additive.mcmc.proposal.ModeClusters;
import org.dglmppm.additive.mcmc.proposal.ModeMixtureProposal;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.store.DrawCodec;
import org.dglmppm.additive.store.SummaryColumns;
import org.dglmppm.additive.store.Tally;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.mcmc.Trace;
import org.dglmppm.mcmc.Walker;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;

/** One chain of the additive model. */
final class Chain implements Walker {
  /** Anchors follow the predictors over this many iterations, and in the last stage over more. */
  static final int FIRST_ANCHORING = 8;

  /** Enough draws to form ten groups from, at little memory. */
  private static final int MOST_VISITS = 400;

  /** With no more rows than this in all chains, their scratch space is too small to free. */
  private static final int FEW_ROWS = 5000;

  /** A sample of the draws recorded so far. */
  final List<ModeClusters.Visit> visits = new ArrayList<>();

  final Map<String, Metropolis> rules = new LinkedHashMap<>();
  final Adaptation adaptation;
  final ChainState state;
  Tally tally;

  private final List<ScheduledMove> moves;
  private final Checks checks;
  private final SplittableRandom random;
  private final boolean keepsKernel;
  private Tuning tuning;
  private TransitionKernel kernel;
  private int recorded;

  /** The parts of an iteration that the next draw stands for. */
  private int unrecorded;

  /** Likewise the whole iterations. Draws from within one all but share their path. */
  private int untallied;

  Chain(
      AdditiveModel model,
      List<ScheduledMove> moves,
      int index,
      Schedule schedule,
      Monitor monitor) {
    this.moves = moves;
    checks = new Checks(model);
    random = Variates.stream(schedule.seed(), index);
    keepsKernel = (long) schedule.chains() * model.length() <= FEW_ROWS;
    moves.forEach(move -> rules.put(move.name(), new Metropolis(random)));
    state = StartingPoint.find(model.forImputing(), index, random, monitor);
    adaptation = new Adaptation(state);
    adaptation.stepsOnly = index % 2 == 0 && ModeMixtureProposal.applies(model);
  }

  TransitionKernel kernel() {
    if (kernel == null) {
      kernel = new TransitionKernel(state, moves, rules::get, () -> tuning, random);
    }
    return kernel;
  }

  /** Runs a stage of the warm-up, and returns the draws of its later part. */
  List<ModeClusters.Visit> warm(int iterations, boolean last, Monitor monitor) {
    List<ModeClusters.Visit> points = new ArrayList<>();
    for (int i = 0; i < iterations; i++) {
      warmOnce(last ? Math.max(FIRST_ANCHORING, iterations / 2) : FIRST_ANCHORING);
      if (last || i >= iterations / 3) {
        points.add(ModeClusters.Visit.of(state));
      }
      monitor.advance(1);
    }
    rest();
    return points;
  }

  /** Makes an iteration and adapts to it, with anchors renewed once per so many. */
  void warmOnce(int anchoring) {
    Metropolis global = rules.getOrDefault("core_update", rules.get("whole_update"));
    long tries = global == null ? 0 : global.tries();
    tuning = adaptation.tuning();
    kernel().iterate();
    if (global != null && global.tries() > tries) {
      adaptation.observeProposal(global.lastChance());
    }
    adaptation.observe(anchoring);
  }

  /** Ends adaptation. Any draws so far are forgotten, so all that are kept share one kernel. */
  void freeze() {
    tuning = adaptation.tuning();
    tally = new Tally(state.model);
    visits.clear();
    recorded = 0;
    unrecorded = 0;
    untallied = 0;
  }

  @Override
  public void beginStep(int part) {
    kernel().run(part);
    unrecorded++;
  }

  @Override
  public void step() {
    beginStep(PARTS - 1);
    untallied++;
  }

  @Override
  public void record(Trace trace) {
    int[] sites = state.labels.breaks();
    int place = recorded < MOST_VISITS ? recorded : random.nextInt(recorded + 1);
    if (recorded++ == 0 || untallied > 0) {
      tally.addPath(state.path, state.indices, Math.max(1, untallied));
      tally.addRareZeros(state.values, state.labels, state.predictors, Math.max(1, untallied));
      untallied = 0;
    }
    if (visits.size() < MOST_VISITS) {
      visits.add(ModeClusters.Visit.of(state));
    } else if (place < MOST_VISITS) {
      visits.set(place, ModeClusters.Visit.of(state));
    }
    tally.add(state.values, state.labels, sites, state.path, unrecorded);
    unrecorded = 0;
    trace.add(
        state.model.steps.ofAll(sites),
        kernel().views.logLikelihood(),
        SummaryColumns.columns(state.model, state.values, state.labels, sites),
        checks.of(state),
        DrawCodec.encode(
            state.model, state.values, state.labels, sites, state.path, state.indices));
  }

  @Override
  public void rest() {
    kernel = keepsKernel ? kernel : null;
  }
}
