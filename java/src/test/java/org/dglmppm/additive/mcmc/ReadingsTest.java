package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.DISPERSION;
import static org.dglmppm.additive.model.AdditiveModel.RATE;
import static org.dglmppm.additive.model.AdditiveModel.REGULARITY;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;
import org.junit.jupiter.api.Test;

class ReadingsTest {
  private static final int ROWS = 140;
  private static final int SPACING = 10;
  private static final Prior OPEN = new Prior.Slab(0.7, 0, 5, false);

  private final SplittableRandom random = new SplittableRandom(1);

  private static AdditiveCase teeth() {
    SplittableRandom noise = new SplittableRandom(2);
    double[] y = new double[ROWS];
    Arrays.setAll(y, t -> 0.5 * (t / SPACING % 2) + 0.3 * noise.nextGaussian());
    return new AdditiveCase("gaussian", y).fix(AdditiveModel.JUMP, 0.5);
  }

  private static Scout scout(ChainState state) {
    return new Scout(List.of(state), null, RunLengths.QUICK, new Monitor());
  }

  private static AdditiveModel withUnknownRate(AdditiveCase source, Prior regularity) {
    source.priors.set(RATE, new Prior.Slab(0, 0.003, 0.2, true));
    source.priors.set(REGULARITY, regularity);
    return source.model();
  }

  /** Returns the share of proposals with as many jumps as the teeth have. */
  private double shareWithAllTeeth(Prior regularity) {
    AdditiveModel model = withUnknownRate(teeth(), regularity);
    double[] irregular = new double[model.parameters()];
    irregular[RATE] = model.prior(RATE).coordinate(0.03);
    irregular[REGULARITY] = regularity.coordinate(0);
    List<List<double[]>> groups = List.of(Collections.nCopies(8, irregular));
    Readings readings = new Readings(model, groups, scout(new ChainState(model)), 1);
    return Stream.generate(() -> readings.sketch(random))
        .limit(2000)
        .mapToInt(sketch -> sketch.jumps().length == ROWS / SPACING - 1 ? 1 : 0)
        .average()
        .orElseThrow();
  }

  @Test
  void regularBreaksAreProposedThoughNoChainHasSeenThem() {
    double regular = shareWithAllTeeth(OPEN);
    double irregular = shareWithAllTeeth(new Prior.Fixed(0));
    assertTrue(regular > 10 * irregular, regular + " and " + irregular);
  }

  @Test
  void aRegularStartFindsTheSpacing() {
    AdditiveModel model = withUnknownRate(teeth(), OPEN);
    ChainState state = new ChainState(model);
    Start.guess(state, 0, random);
    assertTrue(RegularStart.place(state, 3, random, new Monitor()));
    assertEquals(1.0 / SPACING, state.values.get(RATE), 0.01);
    assertEquals(ROWS / SPACING - 1, state.labels.count(0), 1);
  }

  @Test
  void aRegularStartLeavesASteadySeriesAlone() {
    AdditiveCase source = new AdditiveCase("gaussian", new double[ROWS]);
    ChainState state = new ChainState(withUnknownRate(source, OPEN));
    Start.guess(state, 0, random);
    assertFalse(RegularStart.place(state, 3, random, new Monitor()));
    assertEquals(0, state.labels.breakCount());
  }

  @Test
  void aRegularStartKeepsTheLeastLength() {
    AdditiveCase source = teeth().withSlope();
    source.minLength = 4;
    ChainState state = new ChainState(withUnknownRate(source, OPEN));
    Start.guess(state, 0, random);
    for (int site = 22; site < ROWS; site += 2 * SPACING) {
      state.labels.set(1, site, 1);
    }
    RegularStart.place(state, 3, random, new Monitor());
    assertTrue(Double.isFinite(state.prior().logJumps(state.labels)));
  }

  @Test
  void aBriefFirstBlockDoesNotSetTheVarianceThatIsLearned() {
    AdditiveCase source = teeth().fix(AdditiveModel.VARIANCE_SHARE, 0.2);
    source.priors.set(DISPERSION, new Prior.LogNormal(-2, 2));
    AdditiveModel model = source.model();
    ChainState state = new ChainState(model);
    state.values = new Values(model, new double[model.parameters()]).with(DISPERSION, -6);
    state.labels.set(state.labels.varianceTrack, 7, 1);
    Arrays.fill(state.labels.scale, 7, ROWS, Math.exp(4));
    double[] typical = state.typicalCoordinates();
    assertEquals(-6 + 4.0 * (ROWS - 7) / ROWS, typical[DISPERSION], 1e-12);
    assertArrayEquals(state.values.coordinates, state.valuesAt(typical).coordinates, 1e-12);

    // A scout must see the same variances whichever row's is given.
    AdditiveModel given = source.fix(DISPERSION, Math.exp(-6)).model();
    ChainState same = new ChainState(given);
    same.labels.copy(state.labels, 0, ROWS);
    assertEquals(
        scout(same).sum(new double[given.parameters()], false).logEvidence,
        scout(state).sum(typical, false).logEvidence,
        1e-6);
  }
}
