package org.dglmppm.family;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.support.MonteCarlo;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FamilyContractTest {
  private static final String FAMILIES = "org.dglmppm.support.Case#families";
  private static final double K = 6;

  private static Conjugate law(ConjugateFamily family, double f, double q) {
    Conjugate law = new Conjugate();
    family.match(f, q, law);
    return law;
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void matchingIsInvertedByTheMoments(String name) {
    ConjugateFamily family = ConjugateFamily.named(name);
    Conjugate law = law(family, -0.7, 0.3);
    assertEquals(-0.7, family.predictor(law.alpha, law.beta), 1e-14);
    assertEquals(0.3, family.variance(law.alpha, law.beta), 1e-14);
    assertEquals(
        family.predictor(law.alpha + 2, law.beta + 3) + 0.7,
        family.shift(law.alpha, law.beta, 2, 3),
        1e-14);
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void densityMeanAndSamplerAgree(String name) {
    ConjugateFamily family = ConjugateFamily.named(name);
    Conjugate law = law(family, 0.4, 0.15);
    double step = family.supports(0.5, K) ? 0.002 : 1;
    double cut = family.mean(K, law.alpha, law.beta);
    double mass = 0;
    double mean = 0;
    double below = 0;
    for (double y = step == 1 ? 0 : -30 + step / 2; y < 500; y += step) {
      double weight =
          family.supports(y, K)
              ? step * Math.exp(family.logKernel(y, K, law.alpha, law.beta) + family.logBase(y, K))
              : 0;
      mass += weight;
      mean += weight * y;
      below += y <= cut ? weight : 0;
    }
    assertEquals(1, mass, 1e-6);
    assertEquals(mean, cut, 1e-5);
    SplittableRandom random = new SplittableRandom(2);
    double[] sample =
        DoubleStream.generate(() -> family.sample(K, law.alpha, law.beta, random))
            .limit(100_000)
            .toArray();
    assertEquals(mean, StatUtils.mean(sample), 4 * MonteCarlo.standardError(sample));
    assertEquals(
        below,
        Arrays.stream(sample).filter(y -> y <= cut).count() / 1e5,
        4 * Math.sqrt(0.25 / 1e5) + 1e-3);
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void vagueLawsHavePositiveFiniteMeans(String name) {
    ConjugateFamily family = ConjugateFamily.named(name);
    for (double q : new double[] {0.95, 1, 2, 1e8}) {
      Conjugate law = law(family, 1, q);
      double mean = family.mean(K, law.alpha, law.beta);
      assertTrue(mean > 0 && mean < 1000, "mean " + mean);
    }
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void predictorCdfIntegratesTheConjugateDensity(String name) {
    ConjugateFamily family = ConjugateFamily.named(name);
    for (double q : new double[] {0.01, 0.19, 0.6, 2}) {
      Conjugate law = law(family, 0.5, q);
      double[] cumulative = new double[80_000];
      double peak = family.logLikelihood(0.5, law.alpha, law.beta);
      for (int i = 1; i < cumulative.length; i++) {
        cumulative[i] =
            cumulative[i - 1]
                + Math.exp(family.logLikelihood((i - 40_000.5) / 1000, law.alpha, law.beta) - peak);
      }
      for (int i = 36_000; i < 45_000; i += 50) {
        assertEquals(
            cumulative[i] / cumulative[79_999],
            family.predictorCdf((i - 40_000) / 1000.0, law.alpha, law.beta),
            1.1e-3);
      }
    }
  }

  @ParameterizedTest
  @MethodSource(FAMILIES)
  void exactMomentsMatchFineIntegration(String name) {
    ConjugateFamily family = ConjugateFamily.named(name);
    ExactMoments moments = new ExactMoments();
    SplittableRandom random = new SplittableRandom(3);
    for (int trial = 0; trial < 100; trial++) {
      double f = random.nextDouble(-4, 4);
      double q = Math.exp(random.nextDouble(-3, 2.5));
      double y = random.nextInt(name.equals("gamma") ? 1 : 0, 7);
      double a = family.alphaGain(y, K);
      double b = family.betaGain(y, K);
      double[] sums = new double[3];
      for (double eta = -30; eta < 30; eta += 0.005) {
        double weight = Math.exp(family.logLikelihood(eta, a, b) - (eta - f) * (eta - f) / (2 * q));
        sums[0] += weight;
        sums[1] += weight * eta;
        sums[2] += weight * eta * eta;
      }
      double mean = sums[1] / sums[0];
      double variance = sums[2] / sums[0] - mean * mean;
      moments.update(f, q, new Likelihood.OfGains(family).with(a, b), f);
      assertEquals(mean, moments.mean(), 0.03 * Math.sqrt(variance));
      assertEquals(variance, moments.variance(), 0.08 * variance);
    }
  }
}
