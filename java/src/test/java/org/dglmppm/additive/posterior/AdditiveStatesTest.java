package org.dglmppm.additive.posterior;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.additive.mcmc.AdditiveChains;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.Readout;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.DenseNormal;
import org.dglmppm.support.GridEnumeration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AdditiveStatesTest {
  private static AdditiveDraws fit(AdditiveModel model, int iterations) {
    return AdditiveChains.sample(model, new Schedule(2, iterations, 100, 1, 1, 2, 0), new Monitor())
        .draws();
  }

  @Test
  void normalStatesAreTheMixtureOfDenseSmoothers() {
    // Longer than the stretch between checkpoints.
    int n = 150;
    AdditiveCase source =
        new AdditiveCase("gaussian", new double[n]).withSlope().withCovariates().unknown();
    source.simulate(new SplittableRandom(2));
    AdditiveModel model = source.model();
    AdditiveDraws fit = fit(model, 5);
    int p = model.layout.coefficients();
    double[][] sums = new double[3][n * p];
    Labels labels = new Labels(model);
    fit.visit(
        number -> true,
        labels,
        (draw, number) -> {
          DenseNormal dense = new DenseNormal(model, draw.values(), labels);
          for (int cell = 0; cell < n * p; cell++) {
            int position = cell % p == 0 ? 0 : cell % p + 1;
            double mean = dense.means[cell / p].getEntry(position);
            sums[0][cell] += mean / 10;
            sums[1][cell] +=
                (mean * mean + dense.covariances[cell / p].getEntry(position, position)) / 10;
            sums[2][cell] += dense.filteredMeans[cell / p].getEntry(position) / 10;
          }
        });
    Readout readout = new Readout.Coefficients(p);
    double[] smoothed = new AdditiveStates(fit, readout, true, 10).summarize(0, 0, new Monitor());
    double[] filtered = new AdditiveStates(fit, readout, false, 10).summarize(0, 0, new Monitor());
    for (int cell = 0; cell < n * p; cell++) {
      int at = 4 * (cell + cell / p);
      // The dense smoother inverts matrices that a vast jump leaves ill-conditioned.
      assertEquals(sums[0][cell], smoothed[at], 1e-5);
      assertEquals(
          sums[1][cell] - sums[0][cell] * sums[0][cell], Math.pow(smoothed[at + 1], 2), 1e-6);
      assertEquals(sums[2][cell], filtered[at], 1e-6);
    }
  }

  @ParameterizedTest
  @MethodSource("org.dglmppm.support.GridEnumeration#cases")
  void theLastLevelIsTheEnumeratedOne(AdditiveCase source) {
    int n = source.y.length;
    AdditiveDraws fit = fit(source.model(), 8000);
    double expected = new GridEnumeration(source).lastLevel;
    double[] exact = new double[fit.count()];
    fit.visit(number -> true, null, (draw, number) -> exact[number] = draw.last()[0]);
    double sd = Math.sqrt(StatUtils.variance(exact));
    double[] table =
        new AdditiveStates(fit, new Readout.Coefficients(1), true, 4000)
            .summarize(0, 0, new Monitor());
    assertEquals(expected, table[8 * (n - 1)], 0.08 * sd);
    // Five small counts are as far from normal as a posterior gets.
    assertEquals(sd, table[8 * (n - 1) + 1], (source.family.equals("gaussian") ? 0.05 : 0.12) * sd);
    int[] selected = new int[4000];
    Arrays.setAll(selected, i -> 4 * i);
    double[] paths = AdditivePaths.sample(fit, selected, new SplittableRandom(1), new Monitor());
    double mean = 0;
    for (int i = 0; i < selected.length; i++) {
      mean += paths[(i + 1) * fit.model.steps.count() - 1] / selected.length;
    }
    assertEquals(expected, mean, 0.1 * sd);
  }

  @Test
  void forecastsHaveTheFilterMoments() {
    int n = 20;
    AdditiveCase source =
        new AdditiveCase("gaussian", new double[n + 3]).withSlope().withCovariates();
    source
        .fix(AdditiveModel.RATE, 0)
        .fix(AdditiveModel.OUTLIER_RATE, 0)
        .fix(AdditiveModel.FADE, 0.1);
    source
        .fix(AdditiveModel.CORRELATION, 0.6)
        .fix(AdditiveModel.parameter(1, AdditiveModel.DRIFT), 0.1);
    Arrays.fill(source.y, n, n + 3, Double.NaN);
    var truth = source.simulate(new SplittableRandom(3));
    AdditiveModel whole = source.model();
    int paths = 20_000;
    Forecast forecast =
        AdditiveForecast.fromDraws(
            fit(whole.on(whole.series.head(n)), paths / 2),
            whole,
            new Forecast.Options(paths, 0.9, true, true, 0),
            new SplittableRandom(1),
            new Monitor());
    DenseNormal dense = new DenseNormal(whole, truth.values, truth.labels);
    double[] state = dense.means[n + 2].toArray();
    double[] row = {
      1, 1, 0, whole.z[4 * n + 8], whole.z[4 * n + 9], whole.z[4 * n + 10], whole.z[4 * n + 11]
    };
    double variance = 0;
    for (int j = 0; j < row.length; j++) {
      variance += row[j] * dense.covariances[n + 2].operate(row)[j];
    }
    assertEquals(
        whole.signal(n + 2, state, 0) + state[1],
        forecast.summary()[8],
        5 * Math.sqrt(variance / paths));
    assertEquals(
        variance,
        StatUtils.variance(forecast.paths(), 2 * paths, paths),
        5 * variance * Math.sqrt(2.0 / paths));
  }
}
