package org.dglmppm.additive.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.MonteCarlo;
import org.dglmppm.support.Simulation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The truth behind simulated data is a posterior draw, so a correct kernel started there leaves the
 * mean of every statistic as it was, however slowly it mixes.
 */
class InvarianceTest {
  private static final int REPLICATES = 2000;
  private static final int ITERATIONS = 10;

  /** So few that most jumps are proposed through their heirs. */
  private static final int FEW_STARTS = 16;

  private static Arguments one(String name, double boldness, Supplier<AdditiveCase> source) {
    return Arguments.of(name, boldness, source);
  }

  private static AdditiveCase of(String family, int n) {
    double[] y = new double[n];
    y[n / 3] = Double.NaN;
    return new AdditiveCase(family, y);
  }

  private static AdditiveCase constrained(AdditiveCase source) {
    source.minLength = 3;
    source.known = new int[] {11};
    return source;
  }

  static Stream<Arguments> cases() {
    return Stream.of(
        one("Normal level", 1, () -> of("gaussian", 30).unknown()),
        one("Normal, constrained", 1, () -> constrained(of("gaussian", 30).withSlope().unknown())),
        one(
            "Normal regression",
            1,
            () -> of("gaussian", 24).withSlope().withCovariates().unknown()),
        one("Normal seasons", 1, () -> of("gaussian", 24).withRepeatingCovariates().unknown()),
        one("Poisson seasons", 1, () -> of("poisson", 24).withRepeatingCovariates().unknown()),
        one("negbin in windows", 0.01, () -> of("negbin", 40).unknown()),
        one("Poisson level", 1, () -> of("poisson", 30).unknown()),
        one("Poisson in windows", 0.01, () -> of("poisson", 40).withSlope().unknown()),
        one("binomial, constrained", 0.3, () -> constrained(of("binomial", 30).unknown())),
        one(
            "negbin regression",
            0.4,
            () -> of("negbin", 24).withSlope().withCovariates().unknown()),
        one(
            "Normal, grouped",
            1,
            () -> of("gaussian", 36).grouped().withSlope().withCovariates().unknown()),
        one(
            "Poisson, grouped, in windows",
            0.01,
            () -> constrained(of("poisson", 40).grouped().withSlope().unknown())),
        one("negbin, grouped", 0.4, () -> of("negbin", 30).grouped().withCovariates().unknown()),
        one("Gamma regression", 1, () -> of("gamma", 24).withCovariates().unknown()));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void theKernelKeepsThePosterior(String name, double boldness, Supplier<AdditiveCase> source) {
    assertNoShift(name, REPLICATES, 0.8, i -> shift(source.get(), boldness, i));
  }

  /** Among all the kernel's moves, a fault in these would be mended as fast as it arose. */
  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false", "true, true"})
  void soDoTheMovesOfTheVarianceAlone(boolean slides, boolean grouped) {
    assertNoShift("variance", 6 * REPLICATES, 0.1, i -> shiftVariance(slides, grouped, i));
  }

  /** A beta prior leaves the rate to the readings; otherwise it follows the breaks proposed. */
  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false"})
  void soDoesTheReadingMoveAlone(boolean betaRate, boolean constrained) {
    assertNoShift("reading", 2 * REPLICATES, 0.2, i -> shiftReading(betaRate, constrained, i));
  }

  /** A boldness under 1 keeps part of the old path, which must be read before the labels change. */
  @ParameterizedTest
  @CsvSource({
    "gaussian, 1, false",
    "poisson, 0.4, false",
    "gaussian, 1, true",
    "poisson, 0.4, true"
  })
  void soDoTheMovesOfEffectsAlone(String family, double boldness, boolean trades) {
    assertNoShift("effects", 2 * REPLICATES, 0.2, i -> shiftEffects(family, boldness, trades, i));
  }

  private static double[] shiftEffects(
      String family, double boldness, boolean trades, int replicate) {
    AdditiveCase source = of(family, 16).withCovariates().fix(AdditiveModel.JUMP, 0.3);
    source.known = new int[] {11};
    for (int track = 1; track <= 2; track++) {
      int drift = AdditiveModel.parameter(track, AdditiveModel.DRIFT);
      source.priors.set(drift, new Prior.Slab(0.5, 0.04, 0.2, true));
    }
    SplittableRandom random = Variates.stream(8, replicate);
    Simulation truth = source.simulate(random);
    ChainState state = new ChainState(source.model());
    Start.guess(state, 0, random);
    place(state, truth);
    Tuning tuning = new Tuning(state.model);
    tuning.boldness = boldness;
    tuning.effectLaws = effectLaws(state.model, random);
    Kernel kernel = new Kernel(state, tuning, random);
    return trades
        ? shiftBy(state, 2 * ITERATIONS, kernel::tradeEffect)
        : shiftBy(state, 8 * ITERATIONS, kernel::toggleEffect);
  }

  /** Unlike the posterior, these have jumps early, and with less drift than the other draws. */
  private static List<EffectLaw> effectLaws(AdditiveModel model, SplittableRandom random) {
    List<Grouping.Visit> visits = new ArrayList<>();
    for (int i = 0; i < 120; i++) {
      double[] coordinates = model.drawCoordinates(random);
      int[] jumps = new int[3];
      for (int track = 1; track <= 2; track++) {
        double drift = coordinates[AdditiveModel.parameter(track, AdditiveModel.DRIFT)];
        jumps[track] = drift < random.nextGaussian() ? 1 + random.nextInt(10) : 0;
      }
      visits.add(new Grouping.Visit(coordinates, new double[0], jumps, new int[0]));
    }
    return EffectLaw.learn(model, visits);
  }

  private static double[] shiftReading(boolean betaRate, boolean constrained, int replicate) {
    AdditiveCase source = of("gaussian", 36).fix(AdditiveModel.OUTLIER_RATE, 0);
    // With little else unknown, most proposals are accepted and a fault shows.
    source.priors.set(
        AdditiveModel.RATE,
        betaRate ? new Prior.BetaLaw(3, 30) : new Prior.Slab(0, 0.01, 0.2, true));
    source.priors.set(AdditiveModel.REGULARITY, new Prior.Slab(0.5, 0, 4, false));
    source.priors.set(AdditiveModel.JUMP, new Prior.Slab(0, 0.5, 1, true));
    SplittableRandom random = Variates.stream(7, replicate);
    Simulation truth = (constrained ? constrained(source) : source).simulate(random);
    ChainState state = new ChainState(source.model());
    Start.guess(state, 0, random);
    Readings readings = readings(source, state, random);
    place(state, truth);
    ReadingMove move =
        new ReadingMove(new Kernel(state, new Tuning(state.model), random).whole, random);
    return shiftBy(
        state, readings == null ? 0 : ITERATIONS, () -> move.run(readings, 3, Double.NaN));
  }

  private static double[] shiftVariance(boolean slides, boolean grouped, int replicate) {
    AdditiveCase source = (grouped ? of("gaussian", 36).grouped() : of("gaussian", 36)).unknown();
    source.fix(AdditiveModel.VARIANCE_SHARE, 0.6).fix(AdditiveModel.OUTLIER_RATE, 0.15);
    source.known = new int[] {11};
    SplittableRandom random = Variates.stream(6, replicate);
    Simulation truth = source.simulate(random);
    ChainState state = new ChainState(source.model());
    place(state, truth);
    Tuning tuning = new Tuning(state.model);
    VarianceMoves moves = new VarianceMoves(state, random);
    Runnable move = slides ? new VarianceSlides(state, random)::run : () -> moves.run(tuning);
    return shiftBy(state, 3 * ITERATIONS, move);
  }

  private static void assertNoShift(
      String name, int replicates, double leastMoving, IntFunction<double[]> shift) {
    List<double[]> shifts = IntStream.range(0, replicates).parallel().mapToObj(shift).toList();
    int moving = 0;
    for (int i = 0; i < shifts.get(0).length; i++) {
      double[] column = MonteCarlo.column(shifts, i);
      double error = MonteCarlo.standardError(column);
      assertEquals(0, StatUtils.mean(column), 4.2 * error, name + ", statistic " + i);
      moving += error > 0 ? 1 : 0;
    }
    assertTrue(moving > leastMoving * shifts.get(0).length, "the kernel must move");
  }

  private static double[] shift(AdditiveCase source, double boldness, int replicate) {
    SplittableRandom random = Variates.stream(5, replicate);
    Simulation truth = source.simulate(random);
    AdditiveModel model = source.model();
    ChainState state = new ChainState(model);
    Start.guess(state, 0, random);
    Readings readings = readings(source, state, random);
    place(state, truth);
    Tuning tuning = new Tuning(model);
    tuning.boldness = boldness;
    // A long series has no readings, and takes other steps instead.
    tuning.readings = replicate % 3 == 0 ? null : readings;
    tuning.archive =
        new Archive(model, Stream.generate(() -> model.drawCoordinates(random)).limit(40).toList());
    Kernel kernel = new Kernel(state, tuning, random);
    return shiftBy(state, ITERATIONS, () -> kernel.iterate(false));
  }

  private static void place(ChainState state, Simulation truth) {
    state.values = new Values(state.model, truth.values.coordinates);
    state.labels.copy(truth.labels, 0, state.model.length());
    System.arraycopy(truth.path, 0, state.path, 0, truth.path.length);
    System.arraycopy(truth.predictors, 0, state.predictors, 0, state.model.length());
  }

  private static double[] shiftBy(ChainState state, int times, Runnable move) {
    double[] before = statistics(state);
    for (int i = 0; i < times; i++) {
      move.run();
    }
    double[] after = statistics(state);
    Arrays.setAll(after, i -> after[i] - before[i]);
    return after;
  }

  /** Proposals may depend on the data, but not on the truth. */
  private static Readings readings(AdditiveCase source, ChainState blank, SplittableRandom random) {
    AdditiveModel model = source.model();
    List<List<double[]>> groups =
        Stream.generate(
                () -> Stream.generate(() -> model.drawCoordinates(random)).limit(8).toList())
            .limit(2)
            .toList();
    Readings readings =
        new Readings(model, groups, new Scout(List.of(blank), null, FEW_STARTS, new Monitor()), 1);
    return readings.isEmpty() ? null : readings;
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
    }
    // This shows whether the rates suit the breaks, which their separate means would not.
    all.add(
        state
            .prior()
            .renewal
            .logPartition(model.steps.ofAll(labels.breaks()), model.steps.count()));
    all.add(labels.breakCount()).add(Arrays.stream(labels.breaks()).sum());
    for (int track = 0; track < labels.tracks.length; track++) {
      byte[] classes = labels.tracks[track];
      all.add(labels.count(track)).add(IntStream.range(0, n).map(t -> classes[t]).sum());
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
