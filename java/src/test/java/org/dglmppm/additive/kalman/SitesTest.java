package org.dglmppm.additive.kalman;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.support.AdditiveCase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SitesTest {
  private static double logError(
      String family, double dispersion, Anchors anchors, double predictor) {
    AdditiveModel model = new AdditiveCase(family, 7, 7).model();
    Sites sites = new Sites(model);
    sites.anchor(anchors);
    sites.fit(dispersion);
    double[] predictors = {predictor, predictor};
    return sites
        .judge(model.response.at(dispersion), predictors, new Labels(model), 0, 1)
        .logError();
  }

  @ParameterizedTest
  @CsvSource({"poisson, 0, 1.8", "negbin, 8, 1.8", "gamma, 8, 1.8", "binomial, 0, 0.2"})
  void aStandInIsExactAtAllThreeAnchors(String family, double dispersion, double centre) {
    Anchors narrow = new Anchors(centre, centre);
    Anchors wide =
        new Anchors(narrow.centres(), new float[] {0.25f, 0.25f}, new float[] {0.75f, 0.75f});
    for (double predictor : new double[] {centre - 0.25, centre, centre + 0.75}) {
      assertEquals(0, logError(family, dispersion, wide, predictor), 1e-9);
    }
    assertEquals(0, logError(family, dispersion, narrow, centre), 1e-9);
    assertTrue(Math.abs(logError(family, dispersion, narrow, centre + 0.75)) > 0.01);
  }

  @Test
  void anAnchorThatTheRowCannotBeAtIsIgnored() {
    Anchors narrow = new Anchors(1.8, 1.8);
    Anchors wild = new Anchors(narrow.centres(), new float[] {1, 1}, new float[] {50, 50});
    assertEquals(logError("poisson", 0, narrow, 1), logError("poisson", 0, wild, 1));
  }
}
