package org.dglmppm.additive.mcmc;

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
 * Starts, stops and rescales a season's drift with no filtering. Its coefficients keep their means
 * over time, and their wandering about those is stretched with the drift's sd, or drawn from the
 * prior if there was none. That is accepted only while the drift is too faint for the data to show
 * its course, which in a steady season it always is.
 */
final class FaintDrifts {
  /** Drift is faint up to this sd for each coefficient, in noise sds over the number of steps. */
  private static final double FAINT = 1.8;

  /** Beyond that the filter's moves are needed, but these still help up to this. */
  private static final double REACH = 12;

  /** The share of runs that also move the decay, which shares out the drift. */
  private static final double DECAY_SHARE = 0.5;

  private final ChainState state;
  private final AdditiveModel model;
  private final PathEdits edits;
  private final SeasonShapes shapes;
  private final SplittableRandom random;
  private final int[] seasons;
  private final int stride;

  // By position, a coefficient is its centre plus a stretch times the path's gap from its mean.
  private final double[] centres;
  private final double[] means;
  private final double[] oldStretches;
  private final double[] newStretches;
  private final double[] scratch;

  FaintDrifts(ChainState state, PathEdits edits, SeasonShapes shapes, SplittableRandom random) {
    this.state = state;
    this.edits = edits;
    this.shapes = shapes;
    this.random = random;
    model = state.model;
    stride = model.layout.dimension();
    seasons = IntStream.range(0, model.layout.terms().size()).filter(this::applies).toArray();
    centres = new double[stride];
    means = new double[stride];
    oldStretches = new double[stride];
    newStretches = new double[stride];
    scratch = new double[stride];
  }

  private boolean applies(int index) {
    Term term = model.layout.terms().get(index);
    return term.kind() == Term.Kind.SEASON
        && model.prior(parameter(index, DRIFT)).isSampled()
        && IntStream.rangeClosed(term.from(), term.to()).allMatch(model::startsApart);
  }

  /** Whether these moves can take a parameter from the state's values to others, and back. */
  boolean covers(int parameter, Values moved) {
    return isWithin(FAINT, parameter, moved);
  }

  private boolean isWithin(double reach, int parameter, Values moved) {
    for (int index : seasons) {
      if (parameter == parameter(index, DRIFT) || parameter == parameter(index, DECAY)) {
        int drift = parameter(index, DRIFT);
        double sd = Math.max(state.values.get(drift), moved.get(drift));
        double most = reach * Math.sqrt(model.layout.terms().get(index).width());
        return state.labels.count(index) == 0
            && sd * model.steps.count() <= most * model.scales.noise();
      }
    }
    return false;
  }

  void run(Archive archive) {
    for (int index : seasons) {
      move(index, parameter(index, DRIFT), archive);
      if (model.prior(parameter(index, DECAY)).isSampled()
          && state.values.get(parameter(index, DRIFT)) > 0
          && random.nextDouble() < DECAY_SHARE) {
        move(index, parameter(index, DECAY), archive);
      }
    }
  }

  private void move(int index, int parameter, Archive archive) {
    Values old = state.values;
    Archive.Step step = archive.propose(parameter, old.coordinates[parameter], random);
    Values moved = old.with(parameter, step.coordinate());
    double needed = Variates.logUniform(random) - step.logOdds();
    if (moved.filtersLike(old)) {
      state.values = needed < 0 ? moved : old;
    } else if (needed < Double.POSITIVE_INFINITY && isWithin(REACH, parameter, moved)) {
      Term term = model.layout.terms().get(index);
      boolean starts = old.get(parameter(index, DRIFT)) == 0;
      if (starts) {
        wander(term, moved);
      } else {
        stretch(term, moved);
      }
      needed += logStart(index, old, oldStretches) - logStart(index, moved, newStretches);
      findChanges(term);
      if (edits.tryRows(0, model.length(), needed)) {
        state.values = moved;
        write(term, newStretches);
      } else if (starts) {
        write(term, oldStretches);
      }
    }
  }

  /** Overwrites still coefficients with random walks, which at no stretch are as they were. */
  private void wander(Term term, Values moved) {
    double[] path = state.path;
    for (int j = term.from(); j < term.to(); j++) {
      centres[j] = path[j];
      oldStretches[j] = 0;
      newStretches[j] = Math.sqrt(moved.drift[j]);
      double walk = 0;
      double sum = 0;
      for (int t = 0, at = j; t < model.length(); t++, at += stride) {
        walk += model.moves[t] ? random.nextGaussian() : 0;
        path[at] = walk;
        sum += walk;
      }
      means[j] = sum / model.length();
    }
  }

  private void stretch(Term term, Values moved) {
    Arrays.fill(means, 0);
    for (int at = 0; at < state.path.length; at += stride) {
      for (int j = term.from(); j < term.to(); j++) {
        means[j] += state.path[at + j];
      }
    }
    for (int j = term.from(); j < term.to(); j++) {
      means[j] /= model.length();
      centres[j] = means[j];
      oldStretches[j] = 1;
      newStretches[j] = Math.sqrt(moved.drift[j] / state.values.drift[j]);
    }
  }

  private double logStart(int index, Values values, double[] stretches) {
    for (int j = 0; j < stride; j++) {
      scratch[j] = centres[j] + stretches[j] * (state.path[j] - means[j]);
    }
    return shapes.logDensity(index, values, scratch);
  }

  private void findChanges(Term term) {
    int width = model.layout.regressors();
    for (int j = term.from(); j < term.to(); j++) {
      scratch[j] = newStretches[j] - oldStretches[j];
    }
    for (int t = 0; t < model.length(); t++) {
      int row = t * width - model.layout.first();
      double change = 0;
      for (int j = term.from(); j < term.to(); j++) {
        change += model.z[row + j] * scratch[j] * (state.path[t * stride + j] - means[j]);
      }
      edits.changes[t] = change;
    }
  }

  private void write(Term term, double[] stretches) {
    for (int at = 0; at < state.path.length; at += stride) {
      for (int j = term.from(); j < term.to(); j++) {
        state.path[at + j] = centres[j] + stretches[j] * (state.path[at + j] - means[j]);
      }
    }
  }
}
