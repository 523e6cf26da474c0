package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.mcmc.Invariance.ITERATIONS;
import static org.dglmppm.additive.mcmc.Invariance.REPLICATES;
import static org.dglmppm.additive.mcmc.Invariance.assertNoShift;
import static org.dglmppm.additive.mcmc.Invariance.constrained;
import static org.dglmppm.additive.mcmc.Invariance.of;
import static org.dglmppm.additive.mcmc.Invariance.place;
import static org.dglmppm.additive.mcmc.Invariance.shiftBy;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.Simulation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each move on the changes of variance keeps the posterior by itself. */
class VarianceMovesTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void addingAndRemovingGivenThePath(boolean grouped) {
    assertNoShift("moves", 6 * REPLICATES, 0.1, i -> shift(changeable(grouped), i, this::moves));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void slidingPastOutliers(boolean grouped) {
    assertNoShift("slides", 6 * REPLICATES, 0.1, i -> shift(changeable(grouped), i, this::slides));
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "true, true"})
  void togglingWithTheLevel(boolean learned, boolean grouped) {
    assertNoShift(
        "toggles",
        3 * REPLICATES,
        0.1,
        i -> shift(changeable(grouped), i, (state, random) -> toggles(state, learned, random)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void redrawingThemAll(boolean constrained) {
    assertNoShift("redraw", 3 * REPLICATES, 0.1, i -> shift(white(constrained), i, this::redraws));
  }

  @ParameterizedTest
  @CsvSource({"false, 0", "false, 0.7", "true, 0.7"})
  void redrawingOneThatIsSteady(boolean grouped, double correlation) {
    IntFunction<double[]> shift =
        i -> {
          AdditiveCase source = changeable(grouped).fix(AdditiveModel.VARIANCE_SHARE, 0.05);
          source.priors.set(AdditiveModel.DISPERSION, new Prior.LogNormal(-2.4, 0.25));
          return shift(
              source.fix(AdditiveModel.CORRELATION, correlation),
              i,
              (state, random) -> varianceMoves(state, random)::redrawSteady);
        };
    assertNoShift("steady", REPLICATES, 0.03, shift);
  }

  private static AdditiveCase changeable(boolean grouped) {
    AdditiveCase source = (grouped ? of("gaussian", 36).grouped() : of("gaussian", 36)).unknown();
    source.known = new int[] {11};
    return source.fix(AdditiveModel.VARIANCE_SHARE, 0.6).fix(AdditiveModel.OUTLIER_RATE, 0.15);
  }

  private static AdditiveCase white(boolean constrained) {
    AdditiveCase source = of("gaussian", 30).unknown().fix(AdditiveModel.CORRELATION, 0);
    // Under a narrow prior, that prior's part in the ratio shows too.
    source.priors.set(AdditiveModel.DISPERSION, new Prior.LogNormal(-2.4, 0.5));
    return constrained ? constrained(source) : source;
  }

  private static double[] shift(
      AdditiveCase source, int replicate, BiFunction<ChainState, SplittableRandom, Runnable> move) {
    SplittableRandom random = Variates.stream(6, replicate);
    Simulation truth = source.simulate(random);
    ChainState state = new ChainState(source.model());
    place(state, truth);
    return shiftBy(state, 3 * ITERATIONS, move.apply(state, random));
  }

  private static VarianceMoves varianceMoves(ChainState state, SplittableRandom random) {
    return new VarianceMoves(state, new RawResiduals(state, random), random);
  }

  private Runnable moves(ChainState state, SplittableRandom random) {
    Tuning tuning = new Tuning(state.model);
    VarianceMoves moves = varianceMoves(state, random);
    return () -> moves.run(tuning);
  }

  private Runnable slides(ChainState state, SplittableRandom random) {
    return new VarianceSlides(state, random)::run;
  }

  private Runnable redraws(ChainState state, SplittableRandom random) {
    Archive archive = new Archive(state.model, List.of());
    VarianceRedraw redraw = new VarianceRedraw(state, new RawResiduals(state, random), random);
    return () -> redraw.run(archive);
  }

  /** The sites learned here are early ones, with no regard to the data. */
  private Runnable toggles(ChainState state, boolean learned, SplittableRandom random) {
    AdditiveModel model = state.model;
    List<Grouping.Visit> visits =
        IntStream.range(0, learned ? 8 : 0)
            .mapToObj(i -> new int[] {model.steps.first(1 + i % 4)})
            .map(sites -> new Grouping.Visit(new double[0], new double[0], new int[0], sites))
            .toList();
    SiteLaw law = new SiteLaw(model, visits);
    VarianceToggle toggle =
        new VarianceToggle(new Kernel(state, new Tuning(model), random).whole, random);
    return () -> toggle.run(law, Double.NaN);
  }
}
