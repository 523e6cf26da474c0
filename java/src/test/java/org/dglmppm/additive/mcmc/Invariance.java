package org.dglmppm.additive.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.additive.mcmc.moves.Tuning;
import org.dglmppm.additive.mcmc.moves.noise.Imputation;
import org.dglmppm.additive.mcmc.proposal.ModeMixtureProposal;
import org.dglmppm.additive.mcmc.proposal.ParameterProposals;
import org.dglmppm.additive.mcmc.proposal.SegmentationEvidence;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.MonteCarlo;
import org.dglmppm.support.Simulation;

/**
 * The truth behind simulated data is a posterior draw, so a correct kernel started there leaves the
 * mean of every statistic as it was, however slowly it mixes.
 */
final class Invariance {
  static final int REPLICATES = 2000;
  static final int ITERATIONS = 10;
  static final double LARGEST_SCORE = 4.2;

  /** So few that most jumps are proposed through a start that was pruned. */
  private static final int FEW_STARTS = 16;

  /** Proposals that are not the prior make a wrong ratio show in the means. */
  private static final double SKEW = 0.7;

  private Invariance() {}

  static AdditiveCase of(String family, int n) {
    double[] y = new double[n];
    y[n / 3] = Double.NaN;
    return new AdditiveCase(family, y);
  }

  static AdditiveCase constrained(AdditiveCase source) {
    source.minLength = 3;
    source.known = new int[] {11};
    return source;
  }

  static void assertNoShift(
      String name, int replicates, double leastMoving, IntFunction<double[]> shift) {
    double[] scores = scores(replicates, shift);
    for (int i = 0; i < scores.length; i++) {
      assertFalse(scores[i] > LARGEST_SCORE, name + ", statistic " + i + " moves by " + scores[i]);
    }
    assertTrue(
        Arrays.stream(scores).filter(Double::isFinite).count() > leastMoving * scores.length,
        "the kernel must move");
  }

  /** Returns each statistic's mean shift in standard errors; NaN if it never moves. */
  static double[] scores(int replicates, IntFunction<double[]> shift) {
    List<double[]> shifts = IntStream.range(0, replicates).parallel().mapToObj(shift).toList();
    assertTrue(shifts.stream().flatMapToDouble(Arrays::stream).allMatch(Double::isFinite));
    return IntStream.range(0, shifts.get(0).length)
        .mapToObj(i -> MonteCarlo.column(shifts, i))
        .mapToDouble(column -> Math.abs(StatUtils.mean(column)) / MonteCarlo.standardError(column))
        .toArray();
  }

  static void place(ChainState state, Simulation truth) {
    state.values = new Values(state.model, truth.values.coordinates);
    state.labels.copy(truth.labels, 0, state.model.length());
    for (int season = 0; season < truth.indices.cells.length; season++) {
      state.indices.add(season, truth.indices.cells[season]);
    }
    System.arraycopy(truth.path, 0, state.path, 0, truth.path.length);
    System.arraycopy(truth.predictors, 0, state.predictors, 0, state.model.length());
  }

  /** A chain at the truth behind fresh data, with proposals that know only those data. */
  record Start(ChainState state, Tuning tuning) {
    static Start of(
        AdditiveCase source, double boldness, boolean hasModes, SplittableRandom random) {
      Simulation truth = source.simulate(random);
      AdditiveModel model = source.model();
      ChainState state = new ChainState(model);
      StartingPoint.guess(state, 0, random);
      Optional<ModeMixtureProposal> modes =
          Optional.ofNullable(
              hasModes && !Imputation.applies(model) ? modes(source, state, random) : null);
      place(state, truth);
      ParameterProposals proposals =
          new ParameterProposals(
              model,
              Stream.generate(
                      () ->
                          Arrays.stream(model.drawCoordinates(random)).map(x -> x + SKEW).toArray())
                  .limit(40)
                  .toList());
      return new Start(
          state, new Tuning(model, proposals, modes, boldness, 1, 1, 0.2, 0.4, 1, true, false));
    }

    TransitionKernel kernel(
        List<ScheduledMove> moves, Function<String, Metropolis> rules, SplittableRandom random) {
      return new TransitionKernel(state, moves, rules, () -> tuning, random);
    }
  }

  static double[] shiftBy(ChainState state, int times, Runnable move) {
    double[] before = statistics(state);
    for (int i = 0; i < times; i++) {
      move.run();
    }
    assertPredictorsFollowThePath(state);
    double[] after = statistics(state);
    Arrays.setAll(after, i -> Math.abs(after[i] - before[i]) < 1e-9 ? 0 : after[i] - before[i]);
    return after;
  }

  private static void assertPredictorsFollowThePath(ChainState state) {
    AdditiveModel model = state.model;
    for (int t = 0, at = 0; t < model.length(); t++, at += model.layout.dimension()) {
      double core = state.path[at + Layout.LEVEL] + state.path[at + Layout.NOISE];
      double rest = model.regression(t, state.path, at) + model.series.offsetAt(t);
      for (int season = 0; season < model.phases.size(); season++) {
        rest += state.indices.at(season, t);
      }
      assertEquals(core + rest, state.predictors[t], 1e-8);
    }
  }

  /** Proposals may depend on the data, but not on the truth. */
  static ModeMixtureProposal modes(AdditiveCase source, ChainState blank, SplittableRandom random) {
    AdditiveModel model = source.model();
    // Groups that differ in the noise's variance make sure that it is among those proposed.
    List<double[]> points =
        Stream.generate(() -> model.drawCoordinates(random))
            .limit(16)
            .sorted(Comparator.comparingDouble(point -> point[AdditiveModel.DISPERSION]))
            .toList();
    List<List<double[]>> groups = List.of(points.subList(0, 8), points.subList(8, 16));
    ModeMixtureProposal modes =
        new ModeMixtureProposal(
            model,
            groups,
            new SegmentationEvidence(List.of(blank), null, FEW_STARTS, new Monitor()),
            1);
    return modes.isEmpty() ? null : modes;
  }

  private static void addIndices(ChainState state, DoubleStream.Builder all) {
    for (int season = 0; season < state.indices.cells.length; season++) {
      double[] cells = state.indices.cells[season];
      Phases phases = state.model.phases.get(season);
      int count = phases.count;
      double roughness =
          state.values.get(AdditiveModel.parameter(phases.term, AdditiveModel.ROUGHNESS));
      assertEquals(0, Arrays.stream(cells, 0, count).sum(), 1e-8);
      all.add(Math.tanh(cells[0])).add(Math.tanh(cells[cells.length - 1]));
      all.add(Arrays.stream(cells).map(x -> Math.tanh(Math.abs(x))).sum());
      all.add(state.indices.logPrior(season, roughness));
      all.add(
          IntStream.range(count, cells.length)
              .mapToDouble(i -> Math.abs(cells[i] - cells[i - count]))
              .sum());
    }
  }

  private static double[] statistics(ChainState state) {
    AdditiveModel model = state.model;
    Labels labels = state.labels;
    int n = model.length();
    int d = model.layout.dimension();
    DoubleStream.Builder all = DoubleStream.builder();
    for (int parameter : model.sampled) {
      all.add(state.values.coordinates[parameter]);
      all.add(Math.abs(state.values.coordinates[parameter]));
      all.add(model.prior(parameter).logDensity(state.values.coordinates[parameter]));
    }
    // This shows whether the rates suit the breaks, which their separate means would not.
    all.add(
        state
            .prior()
            .renewal
            .logPartition(model.steps.ofAll(labels.breaks()), model.steps.count()));
    all.add(state.prior().logJumps(labels));
    all.add(new Views(state, new SplittableRandom(0)).logLikelihood());
    all.add(labels.breakCount()).add(Arrays.stream(labels.breaks()).sum());
    for (int track = 0; track < labels.tracks.length; track++) {
      byte[] classes = labels.tracks[track];
      all.add(labels.count(track)).add(IntStream.range(0, n).map(t -> classes[t]).sum());
      all.add(Arrays.stream(labels.marked(track)).sum());
    }
    for (int j = 0; j < d; j++) {
      int position = j;
      all.add(Math.tanh(state.path[j])).add(Math.tanh(state.path[(n - 1) * d + j]));
      all.add(
          IntStream.range(1, n)
              .mapToDouble(
                  t ->
                      Math.tanh(
                          Math.abs(
                              state.path[t * d + position] - state.path[(t - 1) * d + position])))
              .sum());
    }
    addIndices(state, all);
    all.add(Math.log(labels.scaleAt(n - 1)));
    all.add(IntStream.range(0, n).mapToDouble(t -> Math.tanh(Math.log(labels.scaleAt(t)))).sum());
    all.add(
        IntStream.range(0, n)
            .filter(model.response::isObserved)
            .mapToDouble(
                t -> Math.tanh(Math.abs(model.response.saturated(t) - state.predictors[t])))
            .sum());
    return all.build().toArray();
  }
}
