package org.dglmppm.additive.mcmc.moves.indices;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;

/**
 * Judges and makes changes to one season's indices, with no filtering. Each time one part of the
 * model takes up the change: the rows' errors, the autocorrelated noise or the drifting level.
 * Whichever is loosest at a frequency lets the indices move there, so together these mix almost as
 * if the path were integrated out.
 */
final class IndexEdits {
  private enum Absorber {
    ERRORS,
    NOISE,
    LEVEL
  }

  final int season;
  final Phases phases;

  /** The absorber's log density, by cell, as of the last {@link #read}. */
  final Quadratic likelihood;

  /** A proposal, by cell. */
  final double[] changes;

  /** The group of each phase. Groups are accepted or rejected one by one. */
  final int[] groups;

  /** Phases that a draw must leave alone: one end of each link that the likelihood leaves out. */
  final boolean[] held;

  /** Those links, by the row that leaps. */
  private final double[] farLinks;

  private final Views views;
  private final ChainState state;
  private final AdditiveModel model;
  private final SplittableRandom random;
  private final double[] shocks;
  private final int stride;
  private final double[] logRatios;
  private final double[] sums;
  private final boolean[] accepted;
  private Absorber absorber = Absorber.ERRORS;

  IndexEdits(MoveContext context, int season) {
    this.season = season;
    views = context.views();
    state = views.state;
    model = state.model;
    random = context.random();
    phases = model.phases.get(season);
    likelihood = new Quadratic(phases.cells());
    changes = new double[phases.cells()];
    groups = new int[phases.count];
    held = new boolean[phases.count];
    farLinks = new double[phases.leaps.length];
    stride = model.layout.dimension();
    shocks = new double[stride];
    logRatios = new double[phases.count];
    sums = new double[phases.count];
    accepted = new boolean[phases.count];
  }

  static List<IndexEdits> ofEachSeason(MoveContext context) {
    return IntStream.range(0, context.model().phases.size())
        .mapToObj(season -> new IndexEdits(context, season))
        .toList();
  }

  /** Picks an absorber, reads its density, and empties the proposal. */
  void read() {
    Values values = state.values;
    List<Absorber> able = new ArrayList<>();
    if (values.ownCorrelation == 0) {
      able.add(Absorber.ERRORS);
    }
    if (values.correlation > 0) {
      able.add(Absorber.NOISE);
    }
    if (values.drift[Layout.LEVEL] > 0) {
      able.add(Absorber.LEVEL);
    }
    absorber = able.get(random.nextInt(able.size()));
    likelihood.clear();
    Arrays.fill(changes, 0);
    Arrays.fill(groups, 0);
    Arrays.fill(held, false);
    Arrays.fill(farLinks, 0);
    switch (absorber) {
      case ERRORS -> readErrors();
      case NOISE -> readNoise();
      case LEVEL -> readLevel();
    }
  }

  private void readErrors() {
    views.whole.use(state.values);
    Frame frame = views.whole.frame;
    for (int t = 0; t < model.length(); t++) {
      double error = frame.observation(t) + state.indices.offsets[t] - state.predictors[t];
      if (!Double.isNaN(error)) {
        likelihood.addResidual(phases.cellOf[t], phases.cellOf[t], 0, error, 1 / frame.variance(t));
      }
    }
  }

  private void readNoise() {
    for (int t = 0, at = Layout.NOISE; t < model.length(); t++, at += stride) {
      if (t == 0 || model.moves[t]) {
        double carry = t == 0 ? 0 : state.values.into(t).carry[Layout.NOISE];
        double innovation = state.path[at] - (t == 0 ? 0 : carry * state.path[at - stride]);
        double weight = 1 / state.values.innovationAt(t, state.labels);
        addShock(t, carry, innovation, weight);
      }
    }
  }

  private void readLevel() {
    Values values = state.values;
    Component level = model.layout.terms().get(0);
    for (int t = 1; t < model.length(); t++) {
      if (model.moves[t]) {
        values.shocks(state.path, t, level, shocks);
        double shock = shocks[Layout.LEVEL];
        double variance = values.into(t).noise[Layout.LEVEL];
        int size = state.labels.tracks[0][t];
        if (size != 0) {
          shock -= values.jumpMean(level, size);
          variance += values.jumpVariance(level, size);
        }
        addShock(t, 1, shock, 1 / variance);
      }
    }
  }

  private void addShock(int t, double carry, double shock, double weight) {
    int cell = phases.cellOf[t];
    int before = phases.cellOf[Math.max(0, t - 1)];
    likelihood.addResidual(cell, before, carry, shock, weight);
    if (cell > before + 1) {
      farLinks[Arrays.binarySearch(phases.leaps, t)] = -weight * carry;
      if (!held[cell % phases.count] && !held[before % phases.count]) {
        held[(random.nextBoolean() ? cell : before) % phases.count] = true;
      }
    }
  }

  /** Returns minus the second derivative of the absorber's log density along the proposal. */
  double curvature() {
    double total = likelihood.curvature(changes);
    for (int i = 0; i < farLinks.length; i++) {
      int t = phases.leaps[i];
      total += 2 * farLinks[i] * changes[phases.cellOf[t]] * changes[phases.cellOf[t - 1]];
    }
    return total;
  }

  /** Makes the first cycle's proposal that of every cycle. */
  void repeatFirstCycle() {
    for (int cell = phases.count; cell < changes.length; cell++) {
      changes[cell] = changes[cell - phases.count];
    }
  }

  /**
   * Decides on groups of changes that were drawn under {@link #likelihood}, and makes those that
   * pass. That density leaves out the level's first prior, and any error of a Gaussian
   * approximation. Returns whether the first group passed.
   */
  boolean decide(int count, Metropolis rule) {
    Arrays.fill(logRatios, 0);
    Arrays.fill(sums, 0);
    if (absorber == Absorber.ERRORS && views.approximation != null) {
      addErrorGains();
    }
    for (int phase = 0; phase < phases.count; phase++) {
      sums[groups[phase]] += changes[phase] / phases.count;
    }
    sums[groups[0]] -= absorber == Absorber.LEVEL ? changes[0] : 0;
    double[] start = model.start(1);
    double gap = state.path[Layout.LEVEL] - start[0];
    for (int group = 0; group < count; group++) {
      double shift = sums[group];
      accepted[group] = rule.accepts(logRatios[group] - shift * (gap + shift / 2) / start[1]);
      gap += accepted[group] ? shift : 0;
    }
    for (int first = 0; first < changes.length; first += phases.count) {
      for (int phase = 0; phase < phases.count; phase++) {
        changes[first + phase] = accepted[groups[phase]] ? changes[first + phase] : 0;
      }
    }
    absorb();
    addCentred(state, season, changes);
    return accepted[0];
  }

  private void addErrorGains() {
    double[] rows = views.proposed;
    Arrays.setAll(rows, t -> state.predictors[t] + changes[phases.cellOf[t]]);
    views.approximation.toErrorGains(rows);
    for (int t = 0; t < rows.length; t++) {
      logRatios[groups[phases.cellOf[t] % phases.count]] += rows[t];
    }
  }

  private void absorb() {
    int position = absorber == Absorber.LEVEL ? Layout.LEVEL : Layout.NOISE;
    for (int t = 0; t < model.length(); t++) {
      if (absorber == Absorber.ERRORS) {
        state.predictors[t] += changes[phases.cellOf[t]];
      } else {
        state.path[t * stride + position] -= changes[phases.cellOf[t]];
      }
    }
  }

  /** Adds changes by cell, which it spoils, but gives their first cycle's mean to the level. */
  static void addCentred(ChainState state, int season, double[] changes) {
    int count = state.model.phases.get(season).count;
    double mean = 0;
    for (int phase = 0; phase < count; phase++) {
      mean += changes[phase] / count;
    }
    for (int cell = 0; cell < changes.length; cell++) {
      changes[cell] -= mean;
    }
    state.indices.add(season, changes);
    for (int at = Layout.LEVEL; at < state.path.length; at += state.model.layout.dimension()) {
      state.path[at] += mean;
    }
  }
}
