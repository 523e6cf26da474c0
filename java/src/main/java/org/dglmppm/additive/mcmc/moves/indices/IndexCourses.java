package org.dglmppm.additive.mcmc.moves.indices;

import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Tridiagonal;

/** Redraws the course through the cycles of every other phase, given those between. */
public final class IndexCourses implements Move {
  private final ChainState state;
  private final SplittableRandom random;
  private final List<IndexEdits> seasons;
  private final Tridiagonal line;

  public IndexCourses(MoveContext context) {
    state = context.state();
    random = context.random();
    seasons = IndexEdits.ofEachSeason(context);
    line = new Tridiagonal(state.model.phases.stream().mapToInt(one -> one.cycles).max().orElse(0));
  }

  @Override
  public void apply(Metropolis rule) {
    for (IndexEdits edits : seasons) {
      double sd =
          state.values.get(AdditiveModel.parameter(edits.phases.term, AdditiveModel.INDEX_DRIFT));
      if (sd > 0) {
        update(edits, 1 / (sd * sd), rule);
      }
    }
  }

  private void update(IndexEdits edits, double weight, Metropolis rule) {
    edits.read();
    int count = edits.phases.count;
    Quadratic steps = new Quadratic(count);
    steps.addSteps(state, edits.season, 1, random);
    int origin = random.nextInt(count);
    for (int group = 0; group < count / 2; group++) {
      int phase = (origin + 2 * group) % count;
      edits.groups[phase] = group;
      if (!edits.held[phase]) {
        drawCourse(edits, phase, steps, weight);
      }
    }
    edits.decide(count / 2, rule);
  }

  private void drawCourse(IndexEdits edits, int phase, Quadratic steps, double weight) {
    int count = edits.phases.count;
    int cycles = edits.phases.cycles;
    double[] indices = state.indices.cells[edits.season];
    for (int cycle = 0, cell = phase; cycle < cycles; cycle++, cell += count) {
      double precision = edits.likelihood.precision()[cell];
      double gradient = edits.likelihood.gradient()[cell];
      precision += cycle == 0 ? steps.precision()[phase] : weight;
      gradient +=
          cycle == 0 ? steps.gradient()[phase] : weight * (indices[cell - count] - indices[cell]);
      if (cycle + 1 < cycles) {
        precision += weight;
        gradient += weight * (indices[cell + count] - indices[cell]);
      }
      line.set(cycle, precision, -weight, gradient);
    }
    double[] drawn = line.draw(cycles, random);
    for (int cycle = 0; cycle < cycles; cycle++) {
      edits.changes[cycle * count + phase] = drawn[cycle];
    }
  }
}
