package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.mcmc.Invariance.REPLICATES;
import static org.dglmppm.additive.mcmc.Invariance.anchoredAtTruth;
import static org.dglmppm.additive.mcmc.Invariance.assertNoShift;
import static org.dglmppm.additive.model.AdditiveModel.OUTLIER_RATE;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A move that cannot leave a rate of 0 must not enter it. */
class OutlierRateTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void rateOfZeroKeepsItsMass(int part) {
    assertNoShift("rate of 0", REPLICATES, 0, i -> shift(part, i));
  }

  private static double[] shift(int part, int replicate) {
    AdditiveCase source = Invariance.of("gaussian", 12).unknown().fix(AdditiveModel.CORRELATION, 0);
    source.priors.set(OUTLIER_RATE, new Prior.Slab(0.5, 1e-9, 2e-9, false));
    SplittableRandom random = Variates.stream(14, replicate);
    ChainState state = anchoredAtTruth(source, random);
    Archive archive = new Tuning(state.model).archive;
    OutlierRatios ratios = new OutlierRatios(state, null, random);
    double before = state.values.coordinates[OUTLIER_RATE];
    for (int i = 0; i < Invariance.ITERATIONS; i++) {
      if (part == 1) {
        new VarianceRedraw(state, new RawResiduals(state, random), random).run(archive);
      } else if (OutlierRatios.apply(state.values)) {
        ratios.read();
        new OutlierRedraw(state, ratios, random).run(archive);
      }
    }
    return new double[] {state.values.coordinates[OUTLIER_RATE] - before};
  }
}
