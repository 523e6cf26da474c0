package org.dglmppm.additive.model;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.PascalDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.dglmppm.support.AdditiveCase;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResponseTest {
  private static final int N = 60;

  private static double expected(String family, double dispersion, double y, double eta) {
    double mean = Math.exp(eta);
    if (family.equals("gamma")) {
      return new GammaDistribution(dispersion, mean / dispersion).logDensity(y);
    }
    if (family.equals("binomial")) {
      return new BinomialDistribution((int) AdditiveCase.TRIALS, mean / (1 + mean))
          .logProbability((int) y);
    }
    if (dispersion == 0) {
      return new PoissonDistribution(mean).logProbability((int) y);
    }
    int size = (int) (family.equals("negbin") ? dispersion : 1 / dispersion);
    return new PascalDistribution(size, size / (size + mean)).logProbability((int) y);
  }

  @ParameterizedTest
  @CsvSource({"poisson, 0", "poisson, 0.25", "negbin, 3", "binomial, 0", "gamma, 2.5"})
  void pooledRowsHaveTheDensityOfTheirSum(String family, double dispersion) {
    SplittableRandom random = new SplittableRandom(1);
    double[] y = random.ints(N, family.equals("gamma") ? 1 : 0, 13).asDoubleStream().toArray();
    y[7] = family.equals("binomial") ? 12 : 500;
    double[] predictors = new double[N];
    Arrays.setAll(predictors, t -> t > 0 && t % 11 < 8 ? predictors[t - 1] : random.nextDouble(3));
    double total = 0;
    for (int t = 2; t < N - 1; t++) {
      total += expected(family, dispersion, y[t], predictors[t]);
    }
    Response.Law law = new AdditiveCase(family, y).model().response.at(dispersion);
    assertEquals(total, law.logDensity(2, N - 1, predictors), 1e-8);
  }
}
