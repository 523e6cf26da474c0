package org.dglmppm.additive.mcmc.moves.indices;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.proposal.ParameterProposals;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Variates;

/**
 * Trades a jump of the level in every cycle for one edge in a long season's indices, or the
 * reverse. With a slope or a lean to climb back, such jumps make a sawtooth that fits the data as
 * the edge does, and neither can give way to the other a step at a time. The path is integrated
 * out.
 */
public final class IndexEdges implements Move {
  /** Jumps are seldom the better account, so only this share of runs offer them. */
  private static final double BIRTH_SHARE = 0.2;

  /** A jump may lie a step to either side of its edge, as a date does over leap years. */
  private static final int PLACES = 3;

  /** The likelihood's normal law for the height of a sawtooth added to the indices. */
  private record Height(double mean, double sd) {
    double logDensity(double height) {
      return -0.5 * Math.pow((height - mean) / sd, 2) - Math.log(sd * Math.sqrt(2 * Math.PI));
    }
  }

  private final MoveContext context;
  private final Views views;
  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final SplittableRandom random;
  private int season;
  private Phases phases;
  private int phase;
  private double scale;

  /** The height of the sawtooth added so far. */
  private double added;

  public IndexEdges(MoveContext context) {
    this.context = context;
    views = context.views();
    state = views.state;
    model = state.model;
    labels = state.labels;
    random = context.random();
  }

  @Override
  public void apply(Metropolis rule) {
    season = random.nextInt(model.phases.size());
    phases = model.phases.get(season);
    scale = state.values.get(AdditiveModel.parameter(phases.term, AdditiveModel.ROUGHNESS));
    boolean birth = random.nextDouble() < BIRTH_SHARE;
    phase = birth ? Variates.pick(edgeSums(), phases.count, random) : phaseOfAJump();
    int[] edges = phase < 0 ? new int[0] : edges();
    int[] sites = new int[edges.length];
    for (int i = 0; i < edges.length; i++) {
      int[] near =
          IntStream.range(0, PLACES)
              .map(place(edges[i]))
              .filter(t -> labels.tracks[0][t] != 0)
              .toArray();
      if (near.length != (birth ? 0 : 1)) {
        return;
      }
      sites[i] = birth ? place(edges[i]).applyAsInt(random.nextInt(PLACES)) : near[0];
    }
    if (sites.length > 0) {
      trade(sites, birth, rule);
    }
  }

  /** Returns the rows at which a jump may lie, by their number, for the edge before a step. */
  private IntUnaryOperator place(int edge) {
    return number -> model.steps.first(edge + number - PLACES / 2);
  }

  /** Returns the steps that begin the phase, and have room for a jump on either side. */
  private int[] edges() {
    return IntStream.range(1 + PLACES / 2, model.steps.count() - PLACES / 2)
        .filter(step -> phaseBegun(step) == phase)
        .toArray();
  }

  private int phaseBegun(int step) {
    int row = model.steps.first(step);
    return phases.cellOf[row] == phases.cellOf[row - 1] ? -1 : phases.cellOf[row] % phases.count;
  }

  private int phaseOfAJump() {
    int[] sites = labels.marked(0);
    if (sites.length == 0) {
      return -1;
    }
    int step =
        model.steps.of(sites[random.nextInt(sites.length)]) + random.nextInt(PLACES) - PLACES / 2;
    return step > PLACES / 2 && step < model.steps.count() - PLACES / 2 ? phaseBegun(step) : -1;
  }

  /** Returns the running sums of the weights by which a phase is picked to give up its edge. */
  private double[] edgeSums() {
    double[] sums = new double[phases.count];
    double total = 0;
    for (int k = 0; k < sums.length; k++) {
      total += scale * scale + Math.pow(state.indices.step(season, k), 2);
      sums[k] = total;
    }
    return sums;
  }

  private void trade(int[] sites, boolean birth, Metropolis rule) {
    Values before = state.values;
    int[] classes = new int[sites.length];
    Arrays.setAll(
        classes, i -> birth ? SizeMixture.LEVEL.drawClass(random) : labels.tracks[0][sites[i]]);
    double oldError = logError(state.predictors);
    added = 0;
    double logRatio = -logPosterior();
    if (birth) {
      logRatio -= logBirth(classes);
      logRatio += fitHeight().logDensity(0);
      double step = scale * Math.tan(Math.PI * (random.nextDouble() - 0.5));
      raiseTo(added + (step - state.indices.step(season, phase)) / (1 - 1.0 / phases.count));
      mark(sites, classes);
      logRatio += logDeath(sites.length) - logFlatStep() + moveLean();
    } else {
      logRatio += logFlatStep() - logDeath(sites.length) + moveLean();
      mark(sites, new int[sites.length]);
      Height height = fitHeight();
      raiseTo(height.mean + height.sd * random.nextGaussian());
      logRatio += logBirth(classes) - height.logDensity(added);
    }
    if (!(rule.accepts(logRatio + logPosterior()) && drawsPath(oldError, rule))) {
      raiseTo(0);
      mark(sites, birth ? new int[sites.length] : classes);
      state.values = before;
    }
  }

  private boolean drawsPath(double oldError, Metropolis rule) {
    views.whole.draw(0, views.proposed);
    if (!model.isNormal() && !rule.accepts(logError(views.proposed) - oldError)) {
      return false;
    }
    views.whole.keepPath(views.proposed);
    return true;
  }

  private double logError(double[] predictors) {
    return model.isNormal() ? 0 : views.approximation.judge(predictors).logError();
  }

  private double moveLean() {
    if (!model.prior(AdditiveModel.LEAN).isSampled() || random.nextBoolean()) {
      return 0;
    }
    ParameterProposals.Step step = context.propose(AdditiveModel.LEAN, state.values);
    state.values = state.values.with(AdditiveModel.LEAN, step.coordinate());
    return step.logOdds();
  }

  /** Returns the log chance of picking this phase, and jumps of these classes around its edges. */
  private double logBirth(int[] classes) {
    double weight = scale * scale + Math.pow(state.indices.step(season, phase), 2);
    return Math.log(BIRTH_SHARE * weight / edgeSums()[phases.count - 1])
        + Arrays.stream(classes)
            .mapToDouble(size -> SizeMixture.LEVEL.logProbability(size) - Math.log(PLACES))
            .sum();
  }

  /** Returns that of picking the phase by one of its jumps. */
  private double logDeath(int jumps) {
    return Math.log((1 - BIRTH_SHARE) * jumps / (PLACES * labels.count(0)));
  }

  /** Returns the log density of the height that leaves the present step, drawn from its prior. */
  private double logFlatStep() {
    double step = state.indices.step(season, phase) / scale;
    return Math.log((1 - 1.0 / phases.count) / (Math.PI * scale * (1 + step * step)));
  }

  /** The log-likelihood is a parabola in the height, so three points give it. */
  private Height fitHeight() {
    double span = model.scales.noise();
    double middle = views.whole.logLikelihood(state.values);
    raiseTo(span);
    double above = views.whole.logLikelihood(state.values);
    raiseTo(-span);
    double below = views.whole.logLikelihood(state.values);
    double variance = span * span / (2 * middle - above - below);
    return new Height(variance * (above - below) / (2 * span), Math.sqrt(variance));
  }

  private void raiseTo(double height) {
    if (!Double.isFinite(height)) {
      return;
    }
    int count = phases.count;
    double[] changes = new double[phases.cells()];
    double gain = height - added;
    Arrays.setAll(
        changes, cell -> gain * ((count - 1) / 2.0 - Math.floorMod(cell - phase, count)) / count);
    state.indices.add(season, changes);
    added = height;
  }

  private void mark(int[] sites, int[] classes) {
    for (int i = 0; i < sites.length; i++) {
      labels.set(0, sites[i], classes[i]);
    }
  }

  private double logPosterior() {
    return views.whole.logLikelihood(state.values)
        + state.prior().logJumps(labels)
        + state.indices.logPrior(season, scale);
  }
}
