package org.dglmppm.additive.mcmc.proposal;

import static org.dglmppm.additive.model.AdditiveModel.DISPERSION;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;
import org.junit.jupiter.api.Test;

class ModeMixtureProposalTest {
  private static final int ROWS = 140;
  private static final int SPACING = 10;

  private static AdditiveCase teeth() {
    SplittableRandom noise = new SplittableRandom(2);
    double[] y = new double[ROWS];
    Arrays.setAll(y, t -> 0.5 * (t / SPACING % 2) + 0.3 * noise.nextGaussian());
    return new AdditiveCase("gaussian", y).fix(AdditiveModel.JUMP, 0.5);
  }

  private static SegmentationEvidence evidence(ChainState state) {
    return new SegmentationEvidence(List.of(state), null, RunLengths.QUICK, new Monitor());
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

    // A evidence must see the same variances whichever row's is given.
    AdditiveModel given = source.fix(DISPERSION, Math.exp(-6)).model();
    ChainState same = new ChainState(given);
    same.labels.copy(state.labels, 0, ROWS);
    assertEquals(
        evidence(same).sum(new double[given.parameters()], false).logEvidence,
        evidence(state).sum(typical, false).logEvidence,
        1e-6);
  }
}
