package org.dglmppm.support;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.LogisticDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Gamma;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.data.Steps;

/**
 * The exact posterior of a level alone with known parameters: every pattern of breaks and outliers
 * is enumerated, and the level integrated on a grid. It shares no code with the engine.
 */
public final class GridEnumeration {
  private static final int POINTS = 360;
  private static final double STEP = 0.04;
  private static final double[] GRID =
      IntStream.range(0, POINTS).mapToDouble(i -> 1 + (i - POINTS / 2) * STEP).toArray();

  /** The probability of a break before each row but the first, then of each being an outlier. */
  public final double[] probabilities;

  public final double logEvidence;
  public final double lastLevel;

  private final AdditiveCase source;
  private final Steps steps;
  private final int n;
  private final double[][][] densities;
  private double total;
  private double levelSum;

  public GridEnumeration(AdditiveCase source) {
    this.source = source;
    n = source.y.length;
    steps = new Steps(n, source.sizes);
    densities = new double[n][2][];
    for (int t = 0; t < n; t++) {
      double y = source.y[t];
      double rate = value(AdditiveModel.OUTLIER_RATE);
      double weight = source.weights.length == 0 ? 1 : source.weights[t];
      boolean seen = !Double.isNaN(y);
      densities[t][0] =
          Arrays.stream(GRID).map(eta -> seen ? (1 - rate) * regular(y, weight, eta) : 1).toArray();
      densities[t][1] =
          Arrays.stream(GRID).map(eta -> seen ? rate * outlying(y, weight, eta) : 0).toArray();
    }
    probabilities = new double[2 * n - 1];
    observe(
        0,
        Arrays.stream(GRID)
            .map(eta -> STEP * normal(eta - AdditiveCase.LEVEL_MEAN, AdditiveCase.START_VARIANCE))
            .toArray(),
        0);
    Arrays.setAll(probabilities, i -> probabilities[i] / total);
    logEvidence = Math.log(total);
    lastLevel = levelSum / total;
  }

  private double value(int parameter) {
    return source.priors.get(parameter).value(0);
  }

  private void observe(int t, double[] prior, int pattern) {
    for (int outlier = 0; outlier < 2; outlier++) {
      double[] density = densities[t][outlier];
      double[] mass = IntStream.range(0, POINTS).mapToDouble(i -> prior[i] * density[i]).toArray();
      int marked = pattern + (outlier << (n - 1 + t));
      if (t == n - 1) {
        tally(mass, marked);
      } else if (!steps.starts(t + 1)) {
        observe(t + 1, mass, marked);
      } else {
        observe(t + 1, move(mass, steps.of(t + 1), false), marked);
        observe(t + 1, move(mass, steps.of(t + 1), true), marked + (1 << t));
      }
    }
  }

  /** Returns the chance of a break or of none, times that of each shift along the grid. */
  private double[] kernel(int step, boolean breaks) {
    double elapsed = source.elapsed.length == 0 ? 1 : source.elapsed[step];
    double drift = elapsed * Math.pow(value(AdditiveModel.parameter(0, AdditiveModel.DRIFT)), 2);
    double stays = Math.pow(1 - value(AdditiveModel.RATE), elapsed);
    double jump = value(AdditiveModel.JUMP);
    double near = drift + 0.16 * jump * jump;
    // The case's jump is large enough for all the wide classes to be at their cap.
    double far = drift + Math.pow(AdditiveCase.LARGEST_JUMP, 2);
    DoubleUnaryOperator jumping =
        gap ->
            0.45 * (normal(gap - jump, near) + normal(gap + jump, near)) + 0.1 * normal(gap, far);
    DoubleUnaryOperator drifting = gap -> drift > 0 ? normal(gap, drift) : gap == 0 ? 1 / STEP : 0;
    return IntStream.range(-POINTS, POINTS)
        .mapToDouble(i -> i * STEP)
        .map(breaks ? jumping : drifting)
        .map(density -> STEP * density * (breaks ? 1 - stays : stays))
        .toArray();
  }

  private double[] move(double[] mass, int step, boolean breaks) {
    double[] kernel = kernel(step, breaks);
    double[] moved = new double[POINTS];
    for (int from = 0; from < POINTS; from++) {
      for (int to = 0; to < POINTS; to++) {
        moved[to] += mass[from] * kernel[POINTS + to - from];
      }
    }
    return moved;
  }

  private void tally(double[] mass, int pattern) {
    double sum = Arrays.stream(mass).sum();
    total += sum;
    levelSum += IntStream.range(0, POINTS).mapToDouble(i -> mass[i] * GRID[i]).sum();
    for (int bit = 0; bit < probabilities.length; bit++) {
      probabilities[bit] += ((pattern >> bit) & 1) * sum;
    }
  }

  private static double normal(double gap, double variance) {
    return Math.exp(-gap * gap / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
  }

  private double regular(double y, double weight, double eta) {
    double k = value(AdditiveModel.DISPERSION);
    double mean = Math.exp(eta);
    return switch (source.family) {
      case "gaussian" -> normal(y - eta, k / weight);
      case "gamma" -> new GammaDistribution(null, k * weight, mean / (k * weight)).density(y);
      case "negbin" -> negativeBinomial(y, mean, k * weight);
      case "poisson" ->
          k > 0
              ? negativeBinomial(y, mean, 1 / k)
              : new PoissonDistribution(null, mean, 1e-12, 1000).probability((int) y);
      default ->
          k > 0
              ? betaBinomial(y, (1 + mean) / k, (1 + 1 / mean) / k)
              : binomial(y, mean / (1 + mean));
    };
  }

  private static double binomial(double y, double chance) {
    return new BinomialDistribution(null, (int) AdditiveCase.TRIALS, chance).probability((int) y);
  }

  private static double betaBinomial(double y, double a, double b) {
    double ways = binomial(y, 0.5) * Math.pow(2, AdditiveCase.TRIALS);
    return ways * Math.exp(Beta.logBeta(a + y, b + AdditiveCase.TRIALS - y) - Beta.logBeta(a, b));
  }

  private static double negativeBinomial(double y, double mean, double size) {
    double ways = Gamma.logGamma(y + size) - Gamma.logGamma(size) - Gamma.logGamma(y + 1);
    return Math.exp(ways - size * Math.log1p(mean / size) - y * Math.log1p(size / mean));
  }

  private double outlying(double y, double weight, double eta) {
    if (source.family.equals("gaussian")) {
      double[] weights = {0.4, 0.4, 0.14, 0.04, 0.015};
      double[] sds = {4, 10, 40, 200, 5e3};
      double noise = value(AdditiveModel.DISPERSION) / weight;
      return IntStream.range(0, sds.length)
          .mapToDouble(i -> weights[i] * normal(y - eta, noise * (1 + sds[i] * sds[i])))
          .sum();
    }
    // At the case's noise all three scales are the widest.
    LogisticDistribution law = new LogisticDistribution(null, eta, 0.9);
    double cells = AdditiveCase.TRIALS + 1;
    return switch (source.family) {
      case "gamma" -> law.density(Math.log(y)) / y;
      case "binomial" ->
          law.cumulativeProbability(Math.log((y + 1) / (cells - y - 1)))
              - law.cumulativeProbability(Math.log(y / (cells - y)));
      default ->
          law.cumulativeProbability(Math.log(y + 0.5))
              - law.cumulativeProbability(Math.log(Math.max(0, y - 0.5)));
    };
  }

  /** Returns short series of every family, with and without drift and overdispersion. */
  public static AdditiveCase[] cases() {
    int drift = AdditiveModel.parameter(0, AdditiveModel.DRIFT);
    return new AdditiveCase[] {
      new AdditiveCase("gaussian", 1.1, 0.8, 2.3, 1.7, 1.9),
      new AdditiveCase("gaussian", 1.1, Double.NaN, 2.9, 1.2, 0.1).fix(drift, 0.15),
      new AdditiveCase("gaussian", 1.1, 0.8, 2.3, 1.7, 1.2)
          .fix(drift, 0.2)
          .after(1, 0.3, 4.5, 1, 2),
      new AdditiveCase("poisson", 2, 0, 9, 7, 3).fix(drift, 0.1),
      new AdditiveCase("poisson", 6, 11, 19, 12, 7).fix(drift, 0.1).after(1, 6, 0.5, 1, 2.5),
      new AdditiveCase("poisson", 3, 4, 22, 11, 9).fix(AdditiveModel.DISPERSION, 0.05),
      new AdditiveCase("binomial", 9, 12, 4, 3, 6),
      new AdditiveCase("binomial", 9, 10, 0, 8, 3).fix(AdditiveModel.DISPERSION, 0.2),
      new AdditiveCase("negbin", 2, 1, Double.NaN, 12, 7).fix(drift, 0.15),
      new AdditiveCase("gamma", 2.5, 3.1, 0.6, 6, 7.5),
      new AdditiveCase("gaussian", 1.1, 0.8, 2.3, 1.7, 1.9, 1.4).fix(drift, 0.15).grouped(),
      new AdditiveCase("poisson", 2, 0, 3, 9, 7, 4).fix(drift, 0.1).grouped(),
      new AdditiveCase("negbin", 2, 1, 4, Double.NaN, 12, 7).grouped(),
      new AdditiveCase("gamma", 2.5, 3.1, 0.6, 6, 7.5, 5).fix(drift, 0.15).grouped()
    };
  }
}
