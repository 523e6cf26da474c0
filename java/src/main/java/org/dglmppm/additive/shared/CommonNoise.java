package org.dglmppm.additive.shared;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.special.Erf;
import org.dglmppm.numeric.Variates;

/**
 * The noise that series share: one AR(1) factor of variance 1, with a normal loading in each.
 * Without it, a chance run in that noise would count as evidence of a change once for each series.
 */
final class CommonNoise {
  /** Nearer to 1, the factor could follow a lasting change. */
  static final double MOST_CORRELATION = 0.9;

  // The loadings' sd, in their units, is log-uniform between these. Were it known, the factor could
  // take any shape at no cost, and that of a change would be as good as any.
  static final double LEAST_SPREAD = 0.02;
  static final double MOST_SPREAD = 2;

  final List<Exposure> exposures;

  /** By the grid's time. */
  final double[] factor;

  double correlation;
  double spread = 0.2;

  /** Times of one colour are independent given the rest. */
  private final int[] colours;

  private final double extreme;
  private final SplittableRandom random;

  /** Starts with no loading, and so with the series' offsets as they are. */
  CommonNoise(List<Member> members, int times, SplittableRandom random) {
    this.random = random;
    exposures = members.stream().map(Exposure::new).toList();
    factor = new double[times];
    Arrays.setAll(factor, time -> random.nextGaussian());
    extreme = Math.sqrt(2) * Erf.erfcInv(0.25 / times);
    colours = new int[times];
    for (int time = 1; time < times; time++) {
      BitSet taken = new BitSet();
      taken.set(colours[time - 1]);
      for (Member member : members) {
        int step = Arrays.binarySearch(member.places, time);
        taken.set(colours[step > 0 ? member.places[step - 1] : time - 1]);
      }
      colours[time] = taken.nextClearBit(0);
    }
  }

  /** While the factor must stay {@code white}, it is no match for a change yet to be found. */
  void update(boolean white) {
    exposures.forEach(this::updateLoading);
    Arrays.stream(colours).distinct().forEach(this::updateFactor);
    double moved = MOST_CORRELATION * random.nextDouble();
    if (!white && accepts(logPrior(moved, 1) - logPrior(correlation, 1))) {
      correlation = moved;
    }
    double drawn =
        Math.sqrt(squaredLoadings() / 2 / Variates.gamma(exposures.size() / 2.0, random));
    spread = allows(drawn) ? drawn : spread;
    rescale();
  }

  private static boolean allows(double spread) {
    return spread > LEAST_SPREAD && spread < MOST_SPREAD;
  }

  private boolean accepts(double logRatio) {
    return Variates.logUniform(random) < logRatio;
  }

  private double draw(double gradient, double precision) {
    return (gradient + Math.sqrt(precision) * random.nextGaussian()) / precision;
  }

  private void updateLoading(Exposure one) {
    one.read(random);
    double prior = 1 / Math.pow(spread * one.unit, 2);
    double change = draw(one.slope(factor) - prior * one.loading, one.curvature(factor) + prior);
    double[] gains = new double[factor.length];
    one.addErrorGains(factor, change, gains);
    if (accepts(Arrays.stream(gains).sum())) {
      one.shift(factor, change);
      one.loading += change;
    }
  }

  private void updateFactor(int colour) {
    int n = factor.length;
    double[] gradient = new double[n];
    double[] precision = new double[n];
    for (Exposure one : exposures) {
      one.read(random);
      for (int step = 0; step < one.gradient.length; step++) {
        gradient[one.member.places[step]] += one.loading * one.gradient[step];
        precision[one.member.places[step]] += one.loading * one.loading * one.precision[step];
      }
    }
    double[] changes = new double[n];
    double weight = 1 / (1 - correlation * correlation);
    for (int time = 0; time < n; time++) {
      if (colours[time] == colour) {
        double own = weight * (time == 0 || time == n - 1 ? 1 : 1 + correlation * correlation);
        double beside = (time == 0 ? 0 : factor[time - 1]) + (time == n - 1 ? 0 : factor[time + 1]);
        double pull = weight * correlation * beside - own * factor[time];
        changes[time] = draw(gradient[time] + pull, precision[time] + own);
      }
    }
    double[] gains = new double[n];
    exposures.forEach(one -> one.addErrorGains(changes, one.loading, gains));
    for (int time = 0; time < n; time++) {
      changes[time] = accepts(gains[time]) ? changes[time] : 0;
      factor[time] += changes[time];
    }
    exposures.forEach(one -> one.shift(changes, one.loading));
  }

  /** Returns the log prior of a multiple of the factor, but for a constant. */
  private double logPrior(double carry, double multiple) {
    double squares = 0;
    for (int time = 1; time < factor.length; time++) {
      squares += Math.pow(factor[time] - carry * factor[time - 1], 2);
    }
    double fresh = 1 - carry * carry;
    return -0.5
        * (multiple * multiple * (factor[0] * factor[0] + squares / fresh)
            + (factor.length - 1) * Math.log(fresh));
  }

  /** Trades the factor's scale for the loadings', which the data cannot tell apart. */
  private void rescale() {
    double log = 1.5 * random.nextGaussian() / Math.sqrt(factor.length);
    double multiple = Math.exp(log);
    double logRatio =
        logPrior(correlation, multiple) - logPrior(correlation, 1) + factor.length * log;
    if (allows(spread / multiple) && accepts(logRatio)) {
      spread /= multiple;
      Arrays.setAll(factor, time -> factor[time] * multiple);
      exposures.forEach(one -> one.loading /= multiple);
    }
  }

  private double squaredLoadings() {
    return exposures.stream().mapToDouble(one -> Math.pow(one.loading / one.unit, 2)).sum();
  }

  /**
   * Returns the first and last time of each stretch in which the factor is no noise but an episode:
   * twice running it passes what one factor in four would ever reach. It lasts while above half
   * that height.
   */
  List<int[]> episodes() {
    List<int[]> found = new ArrayList<>();
    // Loadings that their prior holds back leave the factor a larger sd than 1.
    double median = Arrays.stream(factor).map(Math::abs).sorted().toArray()[factor.length / 2];
    double least = extreme * Math.max(1, median / 0.6745);
    for (int time = 1; time < factor.length; time++) {
      double sign = Math.signum(factor[time]);
      double height = Math.min(sign * factor[time - 1], sign * factor[time]);
      if (height > least) {
        int first = time - 1;
        int earliest = found.isEmpty() ? 0 : found.get(found.size() - 1)[1] + 2;
        while (first > earliest && sign * factor[first - 1] > height / 2) {
          first--;
        }
        while (time + 1 < factor.length && sign * factor[time + 1] > height / 2) {
          time++;
        }
        found.add(new int[] {first, time});
        time += 2;
      }
    }
    return found;
  }

  /** Returns the root mean square of the loadings, each in its unit. */
  double size() {
    return Math.sqrt(squaredLoadings() / exposures.size());
  }
}
