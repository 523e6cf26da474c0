package org.dglmppm.additive.shared;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;

/** Series drawn from the whole joint prior. Every other Normal one has autocorrelated noise. */
final class SimulatedPanel {
  private static final int TIMES = 14;
  private static final int COUNT = 4;
  private static final double LEAST_RATE = 0.003;
  private static final double MOST_RATE = 0.3;

  final List<JointChain.Series> series = new ArrayList<>();

  /** The {@link SharedTally#DRAW_COLUMNS}. */
  final double[] truth = new double[4];

  private final SplittableRandom random;
  private final double[] factor = new double[TIMES];
  private final int[] takers = new int[TIMES];
  private final double[] chances;

  SimulatedPanel(String family, SplittableRandom random) {
    this.random = random;
    chances = drawEvents();
    double carry = CommonNoise.MOST_CORRELATION * random.nextDouble();
    Arrays.setAll(factor, t -> t == 0 ? random.nextGaussian() : follow(factor[t - 1], carry));
    double spread =
        logUniform(CommonNoise.LEAST_SPREAD, CommonNoise.MOST_SPREAD, random.nextDouble());
    double[] bins = new double[Population.BINS];
    Arrays.setAll(bins, i -> Math.exp(Variates.logGamma(Population.CONCENTRATION, random)));
    for (int i = 0; i < COUNT; i++) {
      double loading = spread * random.nextGaussian();
      truth[3] = Math.hypot(truth[3], loading / Math.sqrt(COUNT));
      double quantile = (pick(bins) + random.nextDouble()) / bins.length;
      add(
          family,
          i,
          loading * (family.equals("gaussian") ? AdditiveCase.NOISE : Exposure.MOST_ON_LINK),
          logUniform(LEAST_RATE, MOST_RATE, quantile));
    }
    int[] shared = IntStream.range(1, TIMES).filter(t -> chances[t] > 0 && takers[t] > 1).toArray();
    truth[0] = shared.length;
    truth[1] = Arrays.stream(shared).map(gap -> takers[gap]).sum();
    truth[2] = Arrays.stream(shared).average().orElse(0);
  }

  private static double logUniform(double low, double high, double quantile) {
    return low * Math.pow(high / low, quantile);
  }

  private double follow(double before, double carry) {
    return carry * before + Math.sqrt(1 - carry * carry) * random.nextGaussian();
  }

  private int pick(double[] weights) {
    double[] sums = weights.clone();
    Arrays.parallelPrefix(sums, Double::sum);
    return Variates.pick(sums, sums.length, random);
  }

  private double[] drawEvents() {
    double rate = 1 - Math.pow(random.nextDouble(), 1.0 / (TIMES - 1));
    double[] drawn = new double[TIMES];
    for (int gap = 1, last = -Events.SPACING; gap < TIMES; gap++) {
      if (random.nextDouble() < rate) {
        if (gap - last < Events.SPACING) {
          return drawEvents();
        }
        drawn[gap] = Events.chance(pick(TinyPanel.chancePrior()));
        last = gap;
      }
    }
    return drawn;
  }

  private void add(String family, int number, double loading, double rate) {
    boolean normal = family.equals("gaussian");
    double carry = normal && number % 2 == 1 ? 0.6 : 0;
    // The last series skips every third time.
    int[] places =
        IntStream.range(0, TIMES).filter(t -> number < COUNT - 1 || t % 3 != 2).toArray();
    double[] y = new double[places.length];
    double level =
        AdditiveCase.LEVEL_MEAN + Math.sqrt(AdditiveCase.START_VARIANCE) * random.nextGaussian();
    double noise = random.nextGaussian();
    for (int step = 0; step < y.length; step++) {
      level += step > 0 ? jump(places[step - 1] + 1, places[step], rate) : 0;
      noise = follow(noise, carry);
      double eta = level + loading * factor[places[step]];
      y[step] = normal ? eta + 0.3 * noise : Variates.poisson(Math.exp(eta), random);
    }
    AdditiveCase source = new AdditiveCase(family, y);
    source.fix(AdditiveModel.OUTLIER_RATE, 0).fix(AdditiveModel.CORRELATION, carry);
    source.priors.set(AdditiveModel.RATE, new Prior.Slab(0, LEAST_RATE, MOST_RATE, true));
    series.add(new JointChain.Series(source.model(), places, random.nextLong()));
  }

  private double jump(int firstGap, int lastGap, double rate) {
    double quiet = 1 - rate;
    for (int gap = firstGap; gap <= lastGap; gap++) {
      quiet *= 1 - chances[gap];
    }
    if (random.nextDouble() < quiet) {
      return 0;
    }
    IntStream.rangeClosed(firstGap, lastGap).forEach(gap -> takers[gap]++);
    int size = SizeMixture.LEVEL.drawClass(random);
    return TinyPanel.JUMP * SizeMixture.LEVEL.mean(size)
        + TinyPanel.jumpSd(size) * random.nextGaussian();
  }
}
