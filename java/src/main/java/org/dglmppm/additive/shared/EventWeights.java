package org.dglmppm.additive.shared;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Variates;

/**
 * The posterior of one more event, over every gap and chance, with all series' jumps summed out.
 */
final class EventWeights {
  private static final int CHANCES = Events.CHANCES;

  /** A series' factor lies between 0.004 and 100, so this many can be multiplied safely. */
  private static final int BATCH = 64;

  private final Events events;

  /** By gap and then chance, as probabilities once weighed. The very first is that of no event. */
  private final double[] weights;

  private final double[] products;
  private final double[] shifts;
  private final int[] atRisk;

  /** Takes the number of series that an event in each gap could break. */
  EventWeights(Events events, int[] atRisk) {
    this.events = events;
    this.atRisk = atRisk;
    weights = new double[events.times() * CHANCES];
    products = new double[weights.length];
    shifts = new double[events.times()];
  }

  /** Weighs the outcomes, an event's with an added log. False if rounding has lost the scores. */
  boolean weigh(List<JumpScores> series, double added) {
    Arrays.fill(weights, 0);
    Arrays.fill(shifts, added);
    for (int from = 0; from < series.size(); from += BATCH) {
      Arrays.fill(products, 1);
      series.subList(from, Math.min(series.size(), from + BATCH)).forEach(this::multiply);
      Arrays.setAll(weights, i -> weights[i] + Fast.log(products[i]));
    }
    Arrays.fill(weights, 1, CHANCES, Double.NEGATIVE_INFINITY);
    double top = 0;
    for (int gap = 1; gap < shifts.length; gap++) {
      double shift = shifts[gap] + events.logOddsOfAnother(gap);
      for (int point = 0, at = gap * CHANCES; point < CHANCES; point++, at++) {
        weights[at] += shift + Events.logIdle(point, atRisk[gap]);
        top = Math.max(top, weights[at]);
      }
    }
    double total = 0;
    for (int i = 0; i < weights.length; i++) {
      weights[i] = Fast.exp(weights[i] - top);
      total += weights[i];
    }
    for (int i = 0; i < weights.length; i++) {
      weights[i] /= total;
    }
    return total > 0;
  }

  private void multiply(JumpScores one) {
    int[] places = one.member.places;
    for (int site = 1; site < places.length; site++) {
      double logGain = one.logGains[site];
      double lesser = Fast.exp(-Math.abs(logGain));
      double without = logGain > 0 ? lesser : 1;
      double with = logGain > 0 ? 1 : lesser;
      for (int gap = places[site - 1] + 1; gap <= places[site]; gap++) {
        shifts[gap] += Math.max(0, logGain);
        for (int point = 0; point < CHANCES; point++) {
          products[gap * CHANCES + point] *= without + with * Events.odds(point);
        }
      }
    }
  }

  /** Returns a gap times {@link Events#CHANCES} plus a chance's point; 0 for no event. */
  int draw(SplittableRandom random) {
    double total = 0;
    for (int i = 0; i < weights.length; i++) {
      total += weights[i];
      products[i] = total;
    }
    return Variates.pick(products, weights.length, random);
  }

  /** Adds, by a series' site, the expected chance of the event: given all, and given the others. */
  void addChances(JumpScores one, double weight, double[] givenAll, double[] givenOthers) {
    int[] places = one.member.places;
    double[] others = new double[places.length];
    // Outcomes that cannot touch the series keep their weight.
    double total = weights[0];
    for (int gap = 1, site = 0; gap < shifts.length; gap++) {
      site += site < places.length && gap > places[site] ? 1 : 0;
      boolean open = one.member.open.get(site);
      double gain = open ? Fast.exp(Math.min(600, one.logGains[site])) : 1;
      for (int point = 0, at = gap * CHANCES; point < CHANCES; point++, at++) {
        double odds = Events.odds(point);
        double alone = weights[at] / (1 + odds * gain);
        total += alone * (1 + odds);
        if (open) {
          others[site] += alone * odds;
          givenAll[site] += weight * weights[at] * Events.chance(point);
        }
      }
    }
    for (int site = 1; site < others.length; site++) {
      givenOthers[site] += weight * others[site] / total;
    }
  }
}
