package org.dglmppm.posterior;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.mcmc.Trace;
import org.dglmppm.numeric.Monitor;
import org.junit.jupiter.api.Test;

class ChangeRegionsTest {
  private static double[] find(IntFunction<IntStream> sites) {
    Trace trace = new Trace(1000, 100, 0);
    for (int draw = 0; draw < 1000; draw++) {
      trace.add(sites.apply(draw).toArray(), 0, new double[DiscountModel.PARAMETERS]);
    }
    return new ChangeRegions(Trace.join(List.of(trace), 0), 100, 1000)
        .find(0.95, 0.5, new Monitor());
  }

  @Test
  void alternativePlacesAreOneChange() {
    assertArrayEquals(new double[] {40, 49, 1}, find(draw -> IntStream.of(40 + draw % 10)));
    assertArrayEquals(
        new double[] {40, 55, 1}, find(draw -> IntStream.of(draw % 2 == 0 ? 40 : 55)));
  }

  @Test
  void independentChangesStayApart() {
    double[] found =
        find(
            draw ->
                IntStream.of(40, 50).filter(site -> (site == 40 ? draw % 10 : draw / 10 % 10) < 7));
    assertArrayEquals(new double[] {40, 40, 0.7, 50, 50, 0.7}, found);
  }

  @Test
  void scatteredBreaksAreNoChange() {
    SplittableRandom random = new SplittableRandom(1);
    assertEquals(
        0, find(draw -> IntStream.range(1, 100).filter(site -> random.nextDouble() < 0.02)).length);
  }
}
