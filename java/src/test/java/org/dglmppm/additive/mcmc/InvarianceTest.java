package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.mcmc.Invariance.ITERATIONS;
import static org.dglmppm.additive.mcmc.Invariance.REPLICATES;
import static org.dglmppm.additive.mcmc.Invariance.assertNoShift;
import static org.dglmppm.additive.mcmc.Invariance.constrained;
import static org.dglmppm.additive.mcmc.Invariance.of;
import static org.dglmppm.additive.mcmc.Invariance.place;
import static org.dglmppm.additive.mcmc.Invariance.readings;
import static org.dglmppm.additive.mcmc.Invariance.shiftBy;

import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.dglmppm.additive.kalman.Anchors;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Variates;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.Simulation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Whole iterations, checked as {@link Invariance} describes. */
class InvarianceTest {
  private static Arguments one(String name, double boldness, Supplier<AdditiveCase> source) {
    return Arguments.of(name, boldness, source);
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

  private static double[] shift(AdditiveCase source, double boldness, int replicate) {
    SplittableRandom random = Variates.stream(5, replicate);
    Simulation truth = source.simulate(random);
    AdditiveModel model = source.model();
    ChainState state = new ChainState(model);
    Start.guess(state, 0, random);
    Readings readings = readings(source, state, random);
    place(state, truth);
    if (!model.isNormal() && replicate % 2 == 0) {
      state.anchors = widened(state.anchors.centres(), random);
    }
    Tuning tuning = new Tuning(model);
    tuning.daring = boldness;
    tuning.slow = replicate % 5 == 0;
    // A long series has no readings, and takes other steps instead.
    tuning.readings = replicate % 3 == 0 ? null : readings;
    tuning.archive =
        new Archive(model, Stream.generate(() -> model.drawCoordinates(random)).limit(40).toList());
    Kernel kernel = new Kernel(state, tuning, random);
    return shiftBy(state, ITERATIONS, () -> kernel.iterate(false));
  }

  private static Anchors widened(double[] centres, SplittableRandom random) {
    Anchors anchors = new Anchors(centres, new float[centres.length], new float[centres.length]);
    for (int t = 0; t < centres.length; t++) {
      anchors.below()[t] = (float) random.nextDouble(0.01, 0.6);
      anchors.above()[t] = (float) random.nextDouble(0.01, 0.6);
    }
    return anchors;
  }
}
