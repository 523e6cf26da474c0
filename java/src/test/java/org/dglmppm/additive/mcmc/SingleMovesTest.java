package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.mcmc.Invariance.ITERATIONS;
import static org.dglmppm.additive.mcmc.Invariance.REPLICATES;
import static org.dglmppm.additive.mcmc.Invariance.anchoredAtTruth;
import static org.dglmppm.additive.mcmc.Invariance.assertNoShift;
import static org.dglmppm.additive.mcmc.Invariance.constrained;
import static org.dglmppm.additive.mcmc.Invariance.of;
import static org.dglmppm.additive.mcmc.Invariance.place;
import static org.dglmppm.additive.mcmc.Invariance.readings;
import static org.dglmppm.additive.mcmc.Invariance.shiftBy;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Moves alone: among all the kernel's, a fault in one would be mended as fast as it arose. */
class SingleMovesTest {
  /** A beta prior leaves the rate to the readings; otherwise it follows the breaks proposed. */
  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false"})
  void theReadingMoveKeepsThePosterior(boolean betaRate, boolean constrained) {
    assertNoShift(
        "reading", 2 * REPLICATES, 0.2, i -> shiftReading(stepped(betaRate, constrained), i));
  }

  /** The readings go by a typical row's variance, and the drift and its lean may be off. */
  @Test
  void soDoesItWithDriftAndChangesOfVariance() {
    IntFunction<double[]> shift =
        i -> {
          AdditiveCase source = stepped(false, false).fix(AdditiveModel.VARIANCE_SHARE, 0.5);
          source.priors.set(AdditiveModel.DISPERSION, new Prior.LogNormal(-2.4, 0.7));
          source.priors.set(AdditiveModel.LEAN, new Prior.Slab(0.3, -1, 1, false));
          source.priors.set(
              AdditiveModel.parameter(0, AdditiveModel.DRIFT),
              new Prior.Slab(0.5, 0.02, 0.1, true));
          return shiftReading(source, i);
        };
    assertNoShift("uneven reading", 6 * REPLICATES, 0.1, shift);
  }

  /** A boldness under 1 keeps part of the old path, which must be read before the labels change. */
  @ParameterizedTest
  @CsvSource({
    "gaussian, 1, false",
    "poisson, 0.4, false",
    "gaussian, 1, true",
    "poisson, 0.4, true"
  })
  void soDoTheMovesOfEffects(String family, double boldness, boolean trades) {
    assertNoShift("effects", 2 * REPLICATES, 0.2, i -> shiftEffects(family, boldness, trades, i));
  }

  @ParameterizedTest
  @CsvSource({
    "gaussian, 0, false",
    "gaussian, 0.7, false",
    "gaussian, 0.7, true",
    "poisson, 0, false"
  })
  void soDoTheMovesOfFaintDrift(String family, double correlation, boolean grouped) {
    // The largest of the unknown drifts are beyond the moves' reach.
    for (Prior drift : List.of(new Prior.Slab(0.3, 0.05, 0.8, true), new Prior.Fixed(0.15))) {
      IntFunction<double[]> shift = i -> shiftDrift(family, correlation, grouped, drift, i);
      assertNoShift(drift.toString(), 2 * REPLICATES, 0.1, shift);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "gaussian, 0, false",
    "gaussian, 0.7, false",
    "gaussian, 0.7, true",
    "poisson, 0, false",
    "negbin, 0, true"
  })
  void soDoTheMovesOfRepeatingEffects(String family, double correlation, boolean grouped) {
    IntFunction<double[]> jumps =
        i -> shiftRepeating(family, correlation, grouped, i, kernel -> kernel.patternJumps.run());
    assertNoShift("jumps", 2 * REPLICATES, 0.1, jumps);
    IntFunction<double[]> slides =
        i -> shiftRepeating(family, correlation, grouped, i, one -> one.slides.runForEffects());
    assertNoShift("slides", 2 * REPLICATES, 0.1, slides);
  }

  private static double[] shiftRepeating(
      String family, double correlation, boolean grouped, int replicate, Consumer<Kernel> move) {
    AdditiveCase source = grouped ? of(family, 30).grouped() : constrained(of(family, 24));
    source.withSlope().withRepeatingCovariates().unknown();
    source.fix(AdditiveModel.CORRELATION, correlation).fix(AdditiveModel.RATE, 0.3);
    SplittableRandom random = Variates.stream(11, replicate);
    ChainState state = anchoredAtTruth(source, random);
    Kernel kernel = new Kernel(state, new Tuning(state.model), random);
    return shiftBy(state, 4 * ITERATIONS, () -> move.accept(kernel));
  }

  private static double[] shiftDrift(
      String family, double correlation, boolean grouped, Prior drift, int replicate) {
    AdditiveCase source = (grouped ? of(family, 30).grouped() : of(family, 18)).withCovariates();
    source.unknown().fix(AdditiveModel.CORRELATION, correlation);
    source.priors.set(AdditiveModel.parameter(1, AdditiveModel.DRIFT), drift);
    SplittableRandom random = Variates.stream(9, replicate);
    ChainState state = anchoredAtTruth(source, random);
    Tuning tuning = new Tuning(state.model);
    FaintDrifts moves = new Kernel(state, tuning, random).faintDrifts;
    return shiftBy(state, 3 * ITERATIONS, () -> moves.run(tuning.archive));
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
    ChainState state = anchoredAtTruth(source, random);
    Tuning tuning = new Tuning(state.model);
    tuning.daring = boldness;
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

  private static AdditiveCase stepped(boolean betaRate, boolean constrained) {
    AdditiveCase source = of("gaussian", 36).fix(AdditiveModel.OUTLIER_RATE, 0);
    // With little else unknown, most proposals are accepted and a fault shows.
    source.priors.set(
        AdditiveModel.RATE,
        betaRate ? new Prior.BetaLaw(3, 30) : new Prior.Slab(0, 0.01, 0.2, true));
    source.priors.set(AdditiveModel.REGULARITY, new Prior.Slab(0.5, 0, 4, false));
    source.priors.set(AdditiveModel.JUMP, new Prior.Slab(0, 0.5, 1, true));
    return constrained ? constrained(source) : source;
  }

  private static double[] shiftReading(AdditiveCase source, int replicate) {
    SplittableRandom random = Variates.stream(7, replicate);
    Simulation truth = source.simulate(random);
    ChainState state = new ChainState(source.model());
    Start.guess(state, 0, random);
    Readings readings = readings(source, state, random);
    place(state, truth);
    ReadingMove move =
        new ReadingMove(new Kernel(state, new Tuning(state.model), random).whole, random);
    return shiftBy(state, readings == null ? 0 : ITERATIONS, () -> move.run(readings, Double.NaN));
  }
}
