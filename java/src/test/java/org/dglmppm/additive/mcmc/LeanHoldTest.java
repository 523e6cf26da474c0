package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.LEAN;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LeanHoldTest {
  private static final int DRIFT = AdditiveModel.parameter(0, AdditiveModel.DRIFT);

  private final AdditiveModel model = new AdditiveCase("gaussian", new double[9]).unknown().model();

  private Values at(double sd, double leanCoordinate) {
    Values blank = new Values(model, new double[model.parameters()]);
    return blank.towards(DRIFT, sd).with(LEAN, leanCoordinate);
  }

  private LeanHold hold(Values old, double sd) {
    return LeanHold.of(model, old, old.towards(DRIFT, sd));
  }

  @ParameterizedTest
  @CsvSource({"0.1, 0.18, 2", "0.1, 0.06, 1.2", "0.05, 0.1, -3", "0.15, 0.1, -0.9"})
  void keepsTheMeanAndHasTheOddsOfItsMap(double from, double to, double coordinate) {
    Values old = at(from, coordinate);
    LeanHold held = hold(old, to);
    assertEquals(1, held.values().lean / old.lean, 1e-12);
    assertEquals(coordinate, hold(held.values(), from).values().coordinates[LEAN], 1e-10);

    double moved = held.values().coordinates[LEAN];
    double nudged = hold(at(from, coordinate + 1e-6), to).values().coordinates[LEAN];
    Prior prior = model.prior(LEAN);
    double expected =
        prior.logDensity(moved) - prior.logDensity(coordinate) + Math.log((nudged - moved) / 1e-6);
    assertEquals(expected, held.logOdds(), 1e-4);
  }

  @Test
  void refusesALeanBeyondItsPrior() {
    assertEquals(Double.NEGATIVE_INFINITY, hold(at(0.18, 3), 0.05).logOdds());
  }

  @Test
  void leavesAMoveToOrFromNoDriftAsItIs() {
    Values on = at(0.1, 2);
    Values off = at(0, 2);
    assertSame(off, LeanHold.of(model, on, off).values());
    assertSame(on, LeanHold.of(model, off, on).values());
  }
}
