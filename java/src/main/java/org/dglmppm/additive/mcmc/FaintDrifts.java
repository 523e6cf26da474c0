package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.AMPLITUDE;
import static org.dglmppm.additive.model.AdditiveModel.DECAY;
import static org.dglmppm.additive.model.AdditiveModel.DRIFT;
import static org.dglmppm.additive.model.AdditiveModel.parameter;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Term;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;

/**
 * Starts, stops and redraws a season's drift with no filtering of the rows. Its coefficients keep
 * their centres. The drift moves with their wandering summed out by {@link CoarseWalk}s, which then
 * propose it afresh. That is accepted while the drift is too faint for the data to show its course
 * between the knots.
 */
final class FaintDrifts {
  /** Drift is faint up to this sd, in noise sds times the root of the segments over the steps. */
  private static final double FAINT = 2;

  /** Beyond that these alone could stick, but they help the filter's moves up to this. */
  private static final double REACH = 9;

  /** In an order that is its own reverse, as a proposal's steps must be. */
  private static final int[] STEPS = {DRIFT, DRIFT, DECAY, DRIFT, DRIFT};

  private final ChainState state;
  private final AdditiveModel model;
  private final PathEdits edits;
  private final SeasonShapes shapes;
  private final SplittableRandom random;
  private final int[] seasons;
  private final int stride;

  /** Null if there are no such seasons. */
  private final RowErrors errors;

  /** Laid out as a path, and free between the filter's draws. */
  private final double[] drawn;

  // By position.
  private final CoarseWalk[] walks;
  private final double[] centres;
  private final double[] drawnCentres;
  private final double[] first;

  private double meanShare;

  FaintDrifts(View whole, PathEdits edits, SeasonShapes shapes, SplittableRandom random) {
    this.edits = edits;
    this.shapes = shapes;
    this.random = random;
    state = whole.state;
    model = state.model;
    stride = model.layout.dimension();
    seasons = IntStream.range(0, model.layout.terms().size()).filter(this::applies).toArray();
    errors = seasons.length == 0 ? null : new RowErrors(whole);
    drawn = whole.sampler.path();
    walks = new CoarseWalk[stride];
    for (int index : seasons) {
      for (int j = term(index).from(); j < term(index).to(); j++) {
        walks[j] = new CoarseWalk(model, j);
      }
    }
    centres = new double[stride];
    drawnCentres = new double[stride];
    first = new double[stride];
  }

  private Term term(int index) {
    return model.layout.terms().get(index);
  }

  private boolean applies(int index) {
    Term term = term(index);
    return term.kind() == Term.Kind.SEASON
        && model.steps.count() > 1
        && model.prior(parameter(index, DRIFT)).isSampled()
        && IntStream.rangeClosed(term.from(), term.to()).allMatch(model::startsApart);
  }

  /** Whether these moves can take a parameter from the state's values to others, and back. */
  boolean covers(int parameter, Values moved) {
    for (int index : seasons) {
      if (parameter == parameter(index, DRIFT) || parameter == parameter(index, DECAY)) {
        return isWithin(FAINT, index, state.values) && isWithin(FAINT, index, moved);
      }
    }
    return false;
  }

  private boolean isWithin(double reach, int index, Values values) {
    double most = reach * Math.sqrt(CoarseWalk.segments(model)) * model.scales.noise();
    return state.labels.count(index) == 0 && sd(index, values) * model.steps.count() <= most;
  }

  private static double sd(int index, Values values) {
    return values.get(parameter(index, DRIFT));
  }

  void run(Archive archive) {
    for (int index : seasons) {
      if (isWithin(REACH, index, state.values)) {
        read(index);
        Values moved = move(index, archive);
        if (moved.filtersLike(state.values) || tryWalks(index, moved)) {
          state.values = moved;
        }
      }
    }
  }

  /**
   * Leaves in the edits the changes that would stop the wandering. A centre lies between a
   * coefficient's mean over time, which the data pin down, and its first value, which the prior
   * does.
   */
  private void read(int index) {
    Term term = term(index);
    double noise = model.scales.noise();
    // The share must not depend on the decay, which is about to move.
    double amplitude = state.values.get(parameter(index, AMPLITUDE));
    double error = noise * Math.sqrt(2.0 / model.steps.count());
    meanShare = amplitude > 0 ? 1 / (1 + Math.pow(error / amplitude, 2)) : 1;
    Arrays.fill(edits.changes, 0);
    if (sd(index, state.values) > 0) {
      addWandering(term, state.path, centres, -1);
    } else {
      System.arraycopy(state.path, 0, centres, 0, stride);
    }
    errors.read(edits.changes);
    for (int j = term.from(); j < term.to(); j++) {
      walks[j].read(errors);
    }
  }

  /** Writes the centres of a term's coefficients in a path, and adds the effect of their gaps. */
  private void addWandering(Term term, double[] path, double[] out, int sign) {
    Arrays.fill(out, 0);
    for (int at = 0; at < path.length; at += stride) {
      for (int j = term.from(); j < term.to(); j++) {
        out[j] += path[at + j];
      }
    }
    for (int j = term.from(); j < term.to(); j++) {
      out[j] = path[j] + meanShare * (out[j] / model.length() - path[j]);
    }
    int width = model.layout.regressors();
    for (int t = 0, row = -model.layout.first(); t < model.length(); t++, row += width) {
      double effect = 0;
      for (int j = term.from(); j < term.to(); j++) {
        effect += model.z[row + j] * (path[t * stride + j] - out[j]);
      }
      edits.changes[t] += sign * effect;
    }
  }

  private Values move(int index, Archive archive) {
    Values values = state.values;
    double current = logEvidence(index, values);
    for (int which : STEPS) {
      int parameter = parameter(index, which);
      if (!model.prior(parameter).isSampled()) {
        continue;
      }
      Archive.Step step = archive.propose(parameter, values.coordinates[parameter], random);
      Values moved = values.with(parameter, step.coordinate());
      double proposed = moved.filtersLike(values) ? current : logEvidence(index, moved);
      if (Variates.logUniform(random) < step.logOdds() + proposed - current) {
        values = moved;
        current = proposed;
      }
    }
    return values;
  }

  private double logEvidence(int index, Values values) {
    if (!isWithin(REACH, index, values)) {
      return Double.NEGATIVE_INFINITY;
    }
    double total = shapes.logDensity(index, values, centres);
    for (int j = term(index).from(); j < term(index).to() && sd(index, values) > 0; j++) {
      total += walkAt(index, j, values).logEvidence(values.drift[j]);
    }
    return total;
  }

  private CoarseWalk walkAt(int index, int position, Values values) {
    double gap = shapes.firstMean(position) - centres[position];
    walks[position].setPrior(gap, shapes.firstVariance(index, position, values));
    return walks[position];
  }

  /** Draws the wandering at these values, and keeps it if the true likelihood agrees. */
  private boolean tryWalks(int index, Values moved) {
    Term term = term(index);
    if (sd(index, moved) == 0 && sd(index, state.values) == 0) {
      return true;
    }
    double needed = Variates.logUniform(random) + logStartGain(index, state.values, state.path);
    for (int j = term.from(); j < term.to(); j++) {
      needed -= walkAt(index, j, state.values).logGain(state.path);
      walkAt(index, j, moved).draw(moved.drift[j], drawn, random);
      needed += walks[j].logGain(drawn);
    }
    if (sd(index, moved) > 0) {
      addWandering(term, drawn, drawnCentres, 1);
    } else {
      Arrays.fill(drawnCentres, 0);
    }
    for (int j = term.from(); j < term.to(); j++) {
      first[j] = centres[j] - drawnCentres[j];
    }
    if (!edits.tryRows(0, model.length(), needed - logStartGain(index, moved, first))) {
      return false;
    }
    for (int at = 0; at < drawn.length; at += stride) {
      for (int j = term.from(); j < term.to(); j++) {
        state.path[at + j] = first[j] + drawn[at + j];
      }
    }
    return true;
  }

  private double logStartGain(int index, Values values, double[] start) {
    return shapes.logDensity(index, values, start) - shapes.logDensity(index, values, centres);
  }
}
