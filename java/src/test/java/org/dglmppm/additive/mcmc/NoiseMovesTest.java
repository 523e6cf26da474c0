package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.mcmc.Invariance.ITERATIONS;
import static org.dglmppm.additive.mcmc.Invariance.REPLICATES;
import static org.dglmppm.additive.mcmc.Invariance.anchoredAtTruth;
import static org.dglmppm.additive.mcmc.Invariance.assertNoShift;
import static org.dglmppm.additive.mcmc.Invariance.constrained;
import static org.dglmppm.additive.mcmc.Invariance.of;
import static org.dglmppm.additive.mcmc.Invariance.shiftBy;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The moves of faint noise and of outliers alone, as in {@link SingleMovesTest}. */
class NoiseMovesTest {
  @ParameterizedTest
  @CsvSource({"poisson, false", "binomial, false", "negbin, true"})
  void faintNoiseStartsAndStopsInBalance(String family, boolean grouped) {
    assertNoShift("noise", 5 * REPLICATES, 0.1, i -> shiftNoise(family, grouped, i));
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "false, true"})
  void outliersAndBlocksAreSwappedInBalance(boolean constrained, boolean grouped) {
    assertNoShift("swap", 5 * REPLICATES, 0.1, i -> shiftSwap(constrained, grouped, i));
  }

  private static double[] shiftNoise(String family, boolean grouped, int replicate) {
    AdditiveCase source = (grouped ? of(family, 16).grouped() : of(family, 10)).unknown();
    // Even the faintest of this noise is strong enough for the parabolas to err.
    source.priors.set(AdditiveModel.CORRELATED_SD, new Prior.Slab(0.15, 0.7, 0.9, true));
    source.fix(AdditiveModel.CORRELATION, 0.7);
    SplittableRandom random = Variates.stream(12, replicate);
    ChainState state = anchoredAtTruth(source, random);
    FaintNoise move = new Kernel(state, new Tuning(state.model), random).faintNoise;
    return shiftBy(state, 10 * ITERATIONS, move::run);
  }

  /** The path is integrated out, so only the labels' statistics move. */
  private static double[] shiftSwap(boolean constrained, boolean grouped, int replicate) {
    AdditiveCase source = grouped ? of("gaussian", 24).grouped() : of("gaussian", 16);
    source = constrained ? constrained(source) : source;
    // Bursts of outliers and large jumps are easily taken for each other.
    source.fix(AdditiveModel.RATE, 0.25).fix(AdditiveModel.JUMP, 1.2);
    source.fix(AdditiveModel.OUTLIER_RATE, 0.25).fix(AdditiveModel.BURST, 0.5);
    SplittableRandom random = Variates.stream(13, replicate);
    ChainState state = anchoredAtTruth(source, random);
    View view = new Kernel(state, new Tuning(state.model), random).whole;
    view.use(state.values);
    Block block = new Block(view.kalman, state.model.length());
    block.prior = state.prior();
    block.firstSite = 1;
    block.limit = state.model.length();
    System.arraycopy(view.frame.start(), 0, block.start, 0, block.start.length);
    block.open(0, block.limit, false);
    return shiftBy(state, 20 * ITERATIONS, new SwapMove(block, 0, random)::run);
  }
}
