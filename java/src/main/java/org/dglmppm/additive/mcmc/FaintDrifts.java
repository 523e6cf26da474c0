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
  private static final double FAINT = 3;

  /** Beyond that these alone could stick, but they help the filter's moves up to this. */
  private static final double REACH = 9;

  /** Stands for the step that starts or stops the drift. */
  private static final int SWITCH = -1;

  /** In an order that is its own reverse, as a proposal's steps must be. */
  private static final int[] STEPS = {DRIFT, DECAY, DRIFT, SWITCH, DRIFT, DECAY, DRIFT};

  private final ChainState state;
  private final AdditiveModel model;
  private final PathEdits edits;
  private final SeasonShapes shapes;
  private final SplittableRandom random;
  private final int[] seasons;
  private final int stride;
  private final Knots knots;

  /** Null if there are no such seasons. */
  private final RowErrors errors;

  /** Laid out as a path, and free between the filter's draws. */
  private final double[] drawn;

  // By position.
  private final CoarseWalk[] walks;
  private final double[] centres;
  private final double[] first;

  private double meanShare;

  /** The log evidence of the values that the steps have reached; NaN until the rows are read. */
  private double reached;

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
    knots = new Knots(model);
    walks = new CoarseWalk[stride];
    for (int index : seasons) {
      for (int j = term(index).from(); j < term(index).to(); j++) {
        walks[j] = new CoarseWalk(model, knots, j);
      }
    }
    centres = new double[stride];
    first = new double[stride];
  }

  private Term term(int index) {
    return model.layout.terms().get(index);
  }

  private boolean applies(int index) {
    Term term = term(index);
    return term.kind() == Term.Kind.SEASON
        && model.steps.count() > 1
        && !model.isOff(parameter(index, DRIFT))
        && IntStream.rangeClosed(term.from(), term.to()).allMatch(model::startsApart);
  }

  /**
   * Whether the filter can be spared a move of a parameter from the state's values to others. Where
   * these moves reach either, it is needed only with this chance. The answer holds both ways.
   */
  boolean spares(int parameter, Values moved, double filterShare) {
    for (int index : seasons) {
      if (parameter == parameter(index, DRIFT) || parameter == parameter(index, DECAY)) {
        double old = strength(index, state.values);
        double proposed = strength(index, moved);
        return Math.max(old, proposed) <= FAINT
            || (Math.min(old, proposed) <= REACH && random.nextDouble() > filterShare);
      }
    }
    return false;
  }

  /** Returns the strongest of the seasons' drifts, where 1 is the most that is faint. */
  double strongest() {
    double most = 0;
    for (int index : seasons) {
      most = Math.max(most, strength(index, state.values) / FAINT);
    }
    return most;
  }

  /** A season that jumps is beyond reach. */
  private double strength(int index, Values values) {
    double unit = Math.sqrt(knots.segments) * model.scales.noise() / model.steps.count();
    return state.labels.count(index) == 0 ? sd(index, values) / unit : Double.POSITIVE_INFINITY;
  }

  private static double sd(int index, Values values) {
    return values.get(parameter(index, DRIFT));
  }

  void run(Archive archive) {
    for (int index : seasons) {
      if (strength(index, state.values) <= REACH) {
        Values moved = move(index, archive);
        if (sd(index, state.values) + sd(index, moved) > 0 && tryWalks(index, moved)) {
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
    for (int j = term.from(); j < term.to(); j++) {
      walks[j].load(state.path);
      centres[j] = walks[j].centre(meanShare);
    }
    Arrays.fill(edits.changes, 0);
    if (sd(index, state.values) > 0) {
      addWandering(term, state.path, -1);
    }
    errors.read(edits.changes);
    for (int j = term.from(); j < term.to(); j++) {
      walks[j].read(errors);
    }
    reached = logEvidence(index, state.values);
  }

  /** Adds the effect of the gaps between a term's coefficients in a path and their centres. */
  private void addWandering(Term term, double[] path, int sign) {
    int width = model.layout.regressors();
    for (int t = 0, row = -model.layout.first(); t < model.length(); t++, row += width) {
      double effect = 0;
      for (int j = term.from(); j < term.to(); j++) {
        effect += model.z[row + j] * (path[t * stride + j] - centres[j]);
      }
      edits.changes[t] += sign * effect;
    }
  }

  private Values move(int index, Archive archive) {
    Values values = state.values;
    reached = Double.NaN;
    if (sd(index, values) > 0) {
      read(index);
    }
    for (int which : STEPS) {
      values = which == SWITCH ? trySwitch(index, values) : adjust(index, which, values, archive);
    }
    return values;
  }

  /** Moves a parameter of a drift that is on, and stays on. */
  private Values adjust(int index, int which, Values values, Archive archive) {
    int parameter = parameter(index, which);
    if (sd(index, values) == 0 || !model.prior(parameter).isSampled()) {
      return values;
    }
    Archive.Step step = archive.propose(parameter, values.coordinates[parameter], random);
    Values moved = values.with(parameter, step.coordinate());
    return sd(index, moved) > 0 && accepts(index, moved, step.logOdds()) ? moved : values;
  }

  /** Always proposing the other of on and off mixes as well as twice as many independent draws. */
  private Values trySwitch(int index, Values values) {
    int parameter = parameter(index, DRIFT);
    SlabScale scale = SlabScale.of(model.prior(parameter));
    if (scale.off() == 0) {
      return values;
    }
    Archive.Step step = scale.proposeOther(values.coordinates[parameter], random);
    Values moved = values.with(parameter, step.coordinate());
    return accepts(index, moved, step.logOdds()) ? moved : values;
  }

  private boolean accepts(int index, Values moved, double logOdds) {
    if (strength(index, moved) > REACH) {
      return false;
    }
    if (Double.isNaN(reached)) {
      read(index);
    }
    double proposed = logEvidence(index, moved);
    boolean accepted = Variates.logUniform(random) < logOdds + proposed - reached;
    reached = accepted ? proposed : reached;
    return accepted;
  }

  private double logEvidence(int index, Values values) {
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
    double needed = Variates.logUniform(random) + logStartGain(index, state.values, state.path);
    for (int j = term.from(); j < term.to(); j++) {
      needed -= walkAt(index, j, state.values).logGain();
      CoarseWalk walk = walkAt(index, j, moved);
      walk.draw(moved.drift[j], random);
      walk.shift(centres[j] - walk.centre(meanShare));
      needed += walk.logGain();
      first[j] = walk.values[0];
    }
    boolean wanders = sd(index, moved) > 0;
    if (wanders) {
      knots.bridge(term, walks, moved.drift, drawn, random);
      addWandering(term, drawn, 1);
    }
    if (!edits.tryRows(0, model.length(), needed - logStartGain(index, moved, first))) {
      return false;
    }
    for (int at = term.from(); at < drawn.length; at += stride) {
      System.arraycopy(
          wanders ? drawn : first, wanders ? at : term.from(), state.path, at, term.width());
    }
    return true;
  }

  private double logStartGain(int index, Values values, double[] start) {
    return shapes.logDensity(index, values, start) - shapes.logDensity(index, values, centres);
  }
}
