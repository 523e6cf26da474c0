package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.JUMP;
import static org.dglmppm.additive.model.AdditiveModel.RATE;
import static org.dglmppm.additive.model.AdditiveModel.REGULARITY;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.additive.model.Values;

/**
 * Guesses at a reading with regular breaks from one that the chains have found. It catches what
 * {@link RegularStart} missed, which knew neither the noise nor the size of the jumps.
 */
final class RegularReading {
  /** Fewer jumps show no usual spacing. */
  private static final int LEAST_JUMPS = 4;

  /** Blocks then vary by about a quarter, which forgives a rough guess at their length. */
  private static final double GUESSED_REGULARITY = 3.5;

  private RegularReading() {}

  /**
   * Returns coordinates like these under which breaks come regularly, at the median spacing of
   * these jumps, given as {@link RunLengths} draws them. Empty if there is nothing new to try.
   */
  static Optional<double[]> near(AdditiveModel model, double[] coordinates, int[] jumps) {
    if (jumps.length < LEAST_JUMPS
        || !model.prior(REGULARITY).isSampled()
        || !RateLaw.applies(model)) {
      return Optional.empty();
    }
    Values values = new Values(model, coordinates);
    if (values.get(REGULARITY) > GUESSED_REGULARITY / 2) {
      return Optional.empty();
    }
    values = values.towards(REGULARITY, GUESSED_REGULARITY);
    // Smaller jumps would cap the rate.
    values = values.towards(JUMP, Math.max(values.get(JUMP), model.scales.plainJump()));
    int spacing = medianSpacing(model, jumps);
    int[] even = IntStream.rangeClosed(1, jumps.length).map(i -> i * spacing).toArray();
    double rate = new Renewal(model, values).likeliestRate(even, (jumps.length + 1) * spacing);
    return Optional.of(values.towards(RATE, rate).coordinates);
  }

  private static int medianSpacing(AdditiveModel model, int[] jumps) {
    int[] gaps = new int[jumps.length - 1];
    Arrays.setAll(gaps, i -> model.steps.of(jumps[i] >> 3) - model.steps.of(jumps[i + 1] >> 3));
    Arrays.sort(gaps);
    return gaps[gaps.length / 2];
  }
}
