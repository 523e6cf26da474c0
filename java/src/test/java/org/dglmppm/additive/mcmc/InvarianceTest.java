package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.mcmc.Invariance.ITERATIONS;
import static org.dglmppm.additive.mcmc.Invariance.REPLICATES;
import static org.dglmppm.additive.mcmc.Invariance.assertNoShift;
import static org.dglmppm.additive.mcmc.Invariance.constrained;
import static org.dglmppm.additive.mcmc.Invariance.of;
import static org.dglmppm.additive.mcmc.Invariance.shiftBy;

import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.family.BetaFamily;
import org.dglmppm.family.Family;
import org.dglmppm.family.ObservationLaw;
import org.dglmppm.family.TweedieFamily;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;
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
        one(
            "Normal, uneven",
            1,
            () -> constrained(of("gaussian", 24).withSlope().uneven().unknown())),
        one(
            "Normal, a new component",
            1,
            () -> of("gaussian", 20).withSlope().withFadingEffect().uneven().unknown()),
        one(
            "Poisson, uneven",
            0.3,
            () -> of("poisson", 24).withSlope().withFadingEffect().uneven().unknown()),
        one("Normal, nested long seasons", 1, () -> of("gaussian", 20).withIndices(4, 8).unknown()),
        one("binomial, a long season", 0.4, () -> of("binomial", 16).withIndices(5.5).unknown()),
        one("Poisson with zeros", 1, () -> of("poisson", 24).unknown().withZeros()),
        one("Tweedie", 1, InvarianceTest::tweedie),
        one("beta", 1, () -> custom(new BetaFamily())),
        one("Gamma, censored", 1, () -> of("gamma", 12).unknown().censoredBelow(2.5)),
        one("Normal, censored", 1, () -> of("gaussian", 16).unknown().censoredBelow(1)),
        one("a new family", 1, () -> custom(new Student())),
        one("Gamma regression", 1, () -> of("gamma", 24).withCovariates().unknown()));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void theKernelKeepsThePosterior(String name, double boldness, Supplier<AdditiveCase> source) {
    assertNoShift(name, REPLICATES, 0.8, i -> shift(source.get(), boldness, i));
  }

  private static double[] shift(AdditiveCase source, double boldness, int replicate) {
    SplittableRandom random = Variates.stream(5, replicate);
    // A long series has no modes to jump between.
    Invariance.Start start = Invariance.Start.of(source, boldness, replicate % 3 > 0, random);
    TransitionKernel kernel =
        start.kernel(
            MoveSchedule.of(start.state().model, Set.of()), name -> new Metropolis(random), random);
    return shiftBy(start.state(), ITERATIONS, kernel::iterate);
  }

  /** Student's t with four degrees of freedom: only a density and a draw, and not conjugate. */
  private static final class Student implements Family {
    @Override
    public boolean hasDispersion() {
      return true;
    }

    @Override
    public boolean supports(double y, double k) {
      return y > 0;
    }

    @Override
    public ObservationLaw law(double precision, double leastVariance) {
      return new ObservationLaw() {
        @Override
        public double logKernel(double y, double size, double eta) {
          double square = precision * Math.pow(Math.log(y) - eta, 2);
          return Math.log(0.375 * Math.sqrt(precision) / y) - 2.5 * Math.log1p(square / 4);
        }

        @Override
        public double draw(double size, double eta, SplittableRandom random) {
          return Math.exp(
              eta + random.nextGaussian() / Math.sqrt(precision * Variates.gamma(2, random) / 2));
        }
      };
    }
  }

  private static AdditiveCase tweedie() {
    AdditiveCase source = custom(new TweedieFamily(2, 0.3));
    source.priors.set(AdditiveModel.POWER, new Prior.Slab(0, 1.2, 1.8, false));
    source.priors.set(AdditiveModel.DISPERSION, new Prior.LogNormal(0, 0.5));
    return source;
  }

  private static AdditiveCase custom(Family family) {
    AdditiveCase source = of("gamma", 16).unknown();
    source.custom = family;
    return source;
  }
}
