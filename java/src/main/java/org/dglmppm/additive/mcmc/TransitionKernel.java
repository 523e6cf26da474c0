package org.dglmppm.additive.mcmc;

import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.moves.Stage;
import org.dglmppm.additive.mcmc.moves.Tuning;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.View;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.MoveList;
import org.dglmppm.mcmc.Walker;

/** The moves of a schedule, bound to one chain's state. It holds most of a chain's memory. */
final class TransitionKernel {
  private static final List<Stage> PARTS =
      List.of(Stage.OUTLIERS, Stage.SPREAD, Stage.RATES, Stage.PATH);

  final Views views;
  private final List<ScheduledMove> schedule;
  private final Function<String, Metropolis> rules;
  private final Supplier<Tuning> tuning;
  private final SplittableRandom random;
  private final List<MoveList> parts;

  /** Takes the rule for each move's name, whose counts may outlast the kernel. */
  TransitionKernel(
      ChainState state,
      List<ScheduledMove> schedule,
      Function<String, Metropolis> rules,
      Supplier<Tuning> tuning,
      SplittableRandom random) {
    this.schedule = schedule;
    this.rules = rules;
    this.tuning = tuning;
    this.random = random;
    views = new Views(state, random);
    parts = PARTS.stream().map(stage -> bind(views.whole, Set.of(stage))).toList();
  }

  private MoveList bind(View view, Set<Stage> stages) {
    MoveContext context = new MoveContext(views, view, tuning, random, this::bind);
    MoveList moves = new MoveList(random);
    for (ScheduledMove row : schedule) {
      if (stages.contains(row.stage())) {
        moves.add(
            row.build().apply(context),
            rules.apply(row.name()),
            () -> row.rate().applyAsDouble(tuning.get()));
      }
    }
    return moves;
  }

  /** Makes one of the {@link Walker#PARTS} of an iteration. */
  void run(int part) {
    parts.get(part).runInOrder();
  }

  void iterate() {
    parts.forEach(MoveList::runInOrder);
  }
}
