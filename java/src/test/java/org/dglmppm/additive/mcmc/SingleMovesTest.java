package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.mcmc.Invariance.ITERATIONS;
import static org.dglmppm.additive.mcmc.Invariance.REPLICATES;
import static org.dglmppm.additive.mcmc.Invariance.assertNoShift;
import static org.dglmppm.additive.mcmc.Invariance.constrained;
import static org.dglmppm.additive.mcmc.Invariance.of;
import static org.dglmppm.additive.mcmc.Invariance.shiftBy;
import static org.dglmppm.additive.model.AdditiveModel.BURST;
import static org.dglmppm.additive.model.AdditiveModel.CORRELATED_SD;
import static org.dglmppm.additive.model.AdditiveModel.CORRELATION;
import static org.dglmppm.additive.model.AdditiveModel.INDEX_DRIFT;
import static org.dglmppm.additive.model.AdditiveModel.JUMP;
import static org.dglmppm.additive.model.AdditiveModel.OUTLIER_RATE;
import static org.dglmppm.additive.model.AdditiveModel.RATE;
import static org.dglmppm.additive.model.AdditiveModel.REGULARITY;
import static org.dglmppm.additive.model.AdditiveModel.ROUGHNESS;
import static org.dglmppm.additive.model.AdditiveModel.VARIANCE_SHARE;
import static org.dglmppm.additive.model.AdditiveModel.parameter;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.dglmppm.additive.mcmc.moves.Stage;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each move alone, since among all the others a fault in one would be mended as fast as it arose.
 * Each is also made with a wrong ratio, to prove that its test would fail.
 */
class SingleMovesTest {
  private record Case(String move, String name, double boldness, Supplier<AdditiveCase> source) {
    @Override
    public String toString() {
      return move + ": " + name;
    }
  }

  private static Case one(String move, String name, Supplier<AdditiveCase> source) {
    return new Case(move, name, 1, source);
  }

  private static AdditiveCase white(int n) {
    return of("gaussian", n).unknown().fix(CORRELATION, 0);
  }

  private static AdditiveCase changeable(AdditiveCase source) {
    source.known = new int[] {11};
    return source.unknown().fix(VARIANCE_SHARE, 0.6).fix(OUTLIER_RATE, 0.15);
  }

  /** Bursts of outliers and large jumps are easily taken for each other. */
  private static AdditiveCase bursty(AdditiveCase source) {
    return source.fix(RATE, 0.25).fix(JUMP, 1.2).fix(OUTLIER_RATE, 0.25).fix(BURST, 0.5);
  }

  private static AdditiveCase seasonal(AdditiveCase source, double correlation) {
    return source
        .withSlope()
        .withRepeatingCovariates()
        .unknown()
        .fix(CORRELATION, correlation)
        .fix(RATE, 0.3);
  }

  /** With little else unknown, most mode jumps are accepted and a fault shows. */
  private static AdditiveCase stepped(AdditiveCase source, Prior rate) {
    source.priors.set(RATE, rate);
    source.priors.set(REGULARITY, new Prior.Slab(0.5, 0, 4, false));
    source.priors.set(JUMP, new Prior.Slab(0, 0.5, 1, true));
    return source.fix(OUTLIER_RATE, 0);
  }

  /** Even the faintest of this noise is strong enough for the parabolas to err. */
  private static AdditiveCase noisy(AdditiveCase source) {
    source.unknown().priors.set(CORRELATED_SD, new Prior.Slab(0.15, 0.7, 0.9, true));
    return source.fix(CORRELATION, 0.7);
  }

  /** A move that cannot leave a rate of 0 must not enter it. */
  private static AdditiveCase mostlyClean() {
    AdditiveCase source = white(12);
    source.priors.set(OUTLIER_RATE, new Prior.Slab(0.5, 1e-9, 2e-9, false));
    return source;
  }

  private static Stream<Case> givenThePath() {
    return Stream.of(
        one("outlier_redraw", "Normal", () -> white(20)),
        one("outlier_redraw", "Poisson", () -> of("poisson", 20).unknown()),
        one("outlier_redraw", "a rate of 0", SingleMovesTest::mostlyClean),
        one("outlier_flips", "Normal", () -> white(20)),
        one("outlier_flips", "negbin", () -> of("negbin", 20).grouped().unknown()),
        one("imputation", "Normal", () -> bursty(of("gaussian", 12).unknown().censoredBelow(1))),
        one("zero_share", "negbin", () -> of("negbin", 16).unknown().withZeros()),
        one(
            "zero_changes",
            "Poisson",
            () -> of("poisson", 30).unknown().withZeros().fix(RATE, 0.15)),
        one(
            "jump_toggles",
            "frequent",
            () -> of("poisson", 12).withZeros().fix(AdditiveModel.JUMP, 0.3)),
        one("jump_toggles", "Poisson", () -> of("poisson", 12).withSlope().unknown().withZeros()),
        one("dispersion", "negbin", () -> of("negbin", 20).unknown()),
        one("variance_changes", "plain", () -> changeable(of("gaussian", 36))),
        one("variance_changes", "grouped", () -> changeable(of("gaussian", 36).grouped())),
        one(
            "variance_changes",
            "uneven",
            () -> changeable(of("gaussian", 24).uneven()).fix(CORRELATION, 0.7)),
        one("variance_changes", "steady", () -> white(24).fix(VARIANCE_SHARE, 0.05)),
        one("variance_or_outliers", "plain", () -> changeable(of("gaussian", 36))),
        one("variance_or_outliers", "grouped", () -> changeable(of("gaussian", 36).grouped())),
        one("label_rates", "Normal", () -> white(30)),
        one("season_shapes", "Normal", () -> seasonal(of("gaussian", 12), 0)),
        one("jump_sizes", "uneven", () -> of("gaussian", 24).withSlope().uneven().unknown()),
        one("break_rates", "constrained", () -> constrained(white(30))),
        one("jump_slides", "Poisson", () -> seasonal(constrained(of("poisson", 24)), 0)),
        one("jump_slides", "one noise", () -> seasonal(of("gaussian", 24), 0.7)),
        one("jump_slides", "grouped", () -> seasonal(of("gaussian", 30).grouped(), 0.7)),
        one("faint_noise", "Poisson", () -> noisy(of("poisson", 10))),
        one("faint_noise", "grouped", () -> noisy(of("negbin", 16).grouped())));
  }

  private static Stream<Case> renewingThePath() {
    Prior slab = new Prior.Slab(0, 0.01, 0.2, true);
    return Stream.of(
        one("windows", "Poisson", () -> of("poisson", 24).withSlope().unknown()),
        one("parameter_update", "Poisson", () -> of("poisson", 12).unknown()),
        one("effect_shift", "Poisson", () -> seasonal(of("poisson", 16), 0)),
        one("effect_shift", "one noise", () -> seasonal(of("gaussian", 16), 0.7)),
        one("effect_update", "Poisson", () -> of("poisson", 12).withCovariates().unknown()),
        new Case("effect_labels", "Poisson", 0.4, () -> seasonal(of("poisson", 12), 0)),
        one("core_update", "Poisson", () -> seasonal(of("poisson", 12), 0)),
        new Case("whole_update", "Poisson", 0.4, () -> of("poisson", 12).unknown()),
        one("core_parameters", "Normal", () -> of("gaussian", 20).withSlope().unknown()),
        one("mode_jump", "rates follow", () -> stepped(of("gaussian", 36), slab)),
        one("mode_jump", "constrained", () -> stepped(constrained(of("gaussian", 36)), slab)),
        one("mode_jump", "beta rate", () -> stepped(of("gaussian", 36), new Prior.BetaLaw(3, 30))),
        one(
            "mode_jump",
            "all unknown",
            () -> stepped(of("gaussian", 24).unknown().fix(VARIANCE_SHARE, 0.5), slab)),
        one("joint_parameters", "Normal", () -> seasonal(of("gaussian", 12), 0)),
        one("variance_stretches", "grouped", () -> changeable(of("gaussian", 30).grouped())),
        one("effect_drifts", "Normal", () -> seasonal(of("gaussian", 16), 0)),
        one("effect_shapes", "Normal", () -> seasonal(of("gaussian", 16), 0)),
        one("labels", "Normal", () -> seasonal(constrained(of("gaussian", 16)), 0)),
        one("swap", "plain", () -> bursty(of("gaussian", 16))),
        one("swap", "constrained", () -> bursty(constrained(of("gaussian", 16)))),
        one("swap", "grouped", () -> bursty(of("gaussian", 24).grouped())),
        one("shift", "Normal", () -> changeable(of("gaussian", 24).withSlope())));
  }

  private static AdditiveCase indexed(AdditiveCase source, double... periods) {
    return source.withIndices(periods).unknown();
  }

  private static AdditiveCase leaping() {
    return indexed(of("gaussian", 12).leaping(), 5).fix(CORRELATION, 0.8);
  }

  private static AdditiveCase edged(AdditiveCase source) {
    indexed(source, 9).priors.set(parameter(1, ROUGHNESS), new Prior.Fixed(0.04));
    return source.fix(RATE, 0.12).fix(REGULARITY, 0).fix(JUMP, 0.7).fix(OUTLIER_RATE, 0);
  }

  private static Stream<Case> ofIndices() {
    return Stream.of(
        one("index_arcs", "binomial", () -> indexed(of("binomial", 10), 4.5)),
        one("index_arcs", "Normal", () -> indexed(of("gaussian", 12).withSlope(), 5.5)),
        one(
            "index_courses",
            "Poisson",
            () -> indexed(of("poisson", 10), 4).fix(parameter(1, INDEX_DRIFT), 1)),
        one("index_courses", "grouped", () -> indexed(of("gaussian", 24).grouped(), 5)),
        one("index_scales", "Normal", () -> indexed(of("gaussian", 12), 4.5)),
        one("index_trades", "a row out of step", () -> indexed(of("gaussian", 24), 4.01)),
        one("index_arcs", "leaping", () -> leaping()),
        one("index_courses", "leaping", () -> leaping().fix(parameter(1, INDEX_DRIFT), 1)),
        one("index_scales", "leaping", () -> leaping()),
        one("index_trades", "nested", () -> indexed(of("gaussian", 10), 4, 8)),
        one("index_peaks", "Normal", () -> bursty(indexed(of("gaussian", 12), 4))),
        one("index_peaks", "binomial", () -> bursty(indexed(of("binomial", 16).grouped(), 4))),
        one("index_edges", "Normal", () -> edged(of("gaussian", 12))));
  }

  static Stream<Case> cases() {
    return Stream.of(givenThePath(), renewingThePath(), ofIndices()).flatMap(cases -> cases);
  }

  static Stream<String> moves() {
    return MoveSchedule.ALL.stream().map(ScheduledMove::name);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void keepsThePosterior(Case one) {
    assertNoShift(one.toString(), 3 * REPLICATES / 2, 0.01, i -> shift(one, 1, i));
  }

  @ParameterizedTest
  @MethodSource("moves")
  void withAWrongRatioItDoesNot(String move) {
    Case first = cases().filter(one -> one.move.equals(move)).findFirst().orElseThrow();
    double[] scores = Invariance.scores(REPLICATES, i -> shift(first, 4, i));
    assertTrue(Arrays.stream(scores).anyMatch(score -> score > Invariance.LARGEST_SCORE), move);
  }

  /** A nested move needs an update around it, and an update needs something within it. */
  private static List<ScheduledMove> alone(String move, AdditiveModel model) {
    List<ScheduledMove> all = MoveSchedule.of(model, Set.of());
    Stage stage =
        all.stream().filter(row -> row.name().equals(move)).findFirst().orElseThrow().stage();
    Set<String> company =
        stage == Stage.PATH
            ? Set.of("core_parameters", "effect_drifts", "labels")
            : stage.compareTo(Stage.PATH) > 0 ? Set.of("whole_update") : Set.of();
    return all.stream()
        .filter(row -> row.name().equals(move) || company.contains(row.name()))
        .map(
            row ->
                new ScheduledMove(
                    row.name(),
                    row.stage(),
                    row.applies(),
                    tuning -> row.name().equals("mode_jump") ? row.rate().applyAsDouble(tuning) : 1,
                    row.build()))
        .toList();
  }

  private static double[] shift(Case one, double power, int replicate) {
    SplittableRandom random = Variates.stream(7, replicate);
    Invariance.Start start =
        Invariance.Start.of(one.source.get(), one.boldness, one.move.equals("mode_jump"), random);
    Metropolis tested =
        new Metropolis(random) {
          @Override
          protected double asUsed(double logRatio) {
            return power * logRatio;
          }
        };
    TransitionKernel kernel =
        start.kernel(
            alone(one.move, start.state().model),
            name -> name.equals(one.move) ? tested : new Metropolis(random),
            random);
    return shiftBy(start.state(), 2 * ITERATIONS, kernel::iterate);
  }
}
