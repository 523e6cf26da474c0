package org.dglmppm.additive.mcmc.moves.indices;

import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Tridiagonal;

/** Redraws each long season's pattern, the same in every cycle, between phases that are held. */
public final class IndexArcs implements Move {
  private final ChainState state;
  private final SplittableRandom random;
  private final List<IndexEdits> seasons;
  private final Tridiagonal line = new Tridiagonal(Phases.MOST);

  public IndexArcs(MoveContext context) {
    state = context.state();
    random = context.random();
    seasons = IndexEdits.ofEachSeason(context);
  }

  @Override
  public void apply(Metropolis rule) {
    seasons.forEach(edits -> update(edits, rule));
  }

  private void update(IndexEdits edits, Metropolis rule) {
    edits.read();
    int count = edits.phases.count;
    Quadratic circle = new Quadratic(count);
    for (int first = 0; first < edits.changes.length; first += count) {
      for (int phase = 0; phase < count; phase++) {
        circle.gradient()[phase] += edits.likelihood.gradient()[first + phase];
        circle.precision()[phase] += edits.likelihood.precision()[first + phase];
        circle.links()[phase] += edits.likelihood.links()[first + phase];
      }
    }
    circle.addSteps(state, edits.season, 1, random);
    // The errors of a Gaussian approximation add up along an arc.
    int spacing = state.model.isNormal() ? count : 1 + (int) Math.pow(count, random.nextDouble());
    int origin = random.nextInt(count);
    int arcs = 0;
    for (int held = 0; held < count; held += spacing, arcs++) {
      int length = Math.min(spacing, count - held) - 1;
      circle.drawArc(origin + held + 1, length, edits.held, line, random, edits.changes);
      for (int i = 0; i <= length; i++) {
        edits.groups[(origin + held + i) % count] = arcs;
      }
    }
    edits.repeatFirstCycle();
    edits.decide(arcs, rule);
  }
}
