package org.dglmppm.additive.kalman;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.support.AdditiveCase;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PseudoObservationsTest {
  private static double logError(
      String family, double dispersion, double[] anchors, double predictor) {
    AdditiveModel model = new AdditiveCase(family, 7, 7).model();
    PseudoObservations sites = new PseudoObservations(model);
    sites.anchor(anchors);
    sites.fit(model.response.at(dispersion));
    double[] predictors = {predictor, predictor};
    return sites
        .judge(model.response.at(dispersion), predictors, new Labels(model), 0, 1)
        .logError();
  }

  @ParameterizedTest
  @CsvSource({"poisson, 0, 1.8", "negbin, 8, 1.8", "gamma, 8, 1.8", "binomial, 0, 0.2"})
  void theParabolaTouchesTheDensityAtItsAnchor(String family, double dispersion, double centre) {
    double[] anchors = {centre, centre};
    assertEquals(0, logError(family, dispersion, anchors, centre), 1e-9);
    assertEquals(0, logError(family, dispersion, anchors, centre + 0.01), 1e-5);
    assertTrue(Math.abs(logError(family, dispersion, anchors, centre + 0.75)) > 0.01);
  }
}
