package org.dglmppm.additive.mcmc.state;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import org.dglmppm.additive.kalman.PseudoObservations;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;

/**
 * Pseudo-observations for any law. Fitting them costs many passes of the filter, and they need only
 * be near the truth, so its parameters are rounded to a grid and the fits at recent points are
 * kept.
 */
final class PseudoObservationCache {
  /** Bounds the memory, to 8 MB on all but long series. */
  private static final int MOST_ROWS = 200_000;

  private static final int MOST_FITS = 96;

  /** In posterior sds of the log variance; rounding then costs a few proposals in a hundred. */
  private static final double SPACING = 0.3;

  // The grids of a Tweedie power, and of the log odds of a structural zero.
  private static final double POWER_SPACING = 0.04;
  private static final double ODDS_SPACING = 0.2;

  /** The last is a hash of the later blocks' odds of a zero, with their places. */
  private record Rounded(double dispersion, double power, double zeroOdds, long changes) {}

  private final AdditiveModel model;
  private final int capacity;

  /** By rounded parameters, the least recently used first. */
  private final Map<Rounded, PseudoObservations> fitted = new LinkedHashMap<>(16, 0.75f, true);

  private final Deque<PseudoObservations> spare = new ArrayDeque<>();
  private double[] anchors;
  private final double spacing;

  /** The least link-scale variance of a row, to which the dispersion adds. */
  private final double least;

  PseudoObservationCache(AdditiveModel model) {
    this.model = model;
    capacity = Math.max(2, Math.min(MOST_FITS, MOST_ROWS / model.length()));
    spacing = SPACING * Math.sqrt(2.0 / model.length());
    double largest = 1;
    for (double y : model.series.y()) {
      largest = y > largest ? y : largest;
    }
    least = model.base().family().isCount() ? 1 / largest : model.scales.floor();
  }

  PseudoObservations at(Values values, Labels labels, double[] wanted) {
    if (wanted != anchors) {
      anchors = wanted;
      spare.addAll(fitted.values());
      fitted.clear();
    }
    double power = values.get(AdditiveModel.POWER);
    int[] sites = values.zeroOdds == 0 ? new int[0] : labels.marked(labels.varianceTrack);
    long changes = 0;
    for (int site : sites) {
      changes =
          Long.rotateLeft(changes * 0x9E3779B97F4A7C15L + site, 29) * 31
              + Double.doubleToLongBits(roundOdds(labels.scale[site]));
    }
    Rounded rounded =
        new Rounded(
            round(values.dispersion),
            model.prior(AdditiveModel.POWER).isSampled()
                ? (Math.floor(power / POWER_SPACING) + 0.5) * POWER_SPACING
                : power,
            roundOdds(values.zeroOdds),
            changes);
    PseudoObservations found = fitted.get(rounded);
    if (found == null) {
      if (fitted.size() == capacity) {
        spare.add(fitted.remove(fitted.keySet().iterator().next()));
      }
      found = spare.isEmpty() ? new PseudoObservations(model) : spare.remove();
      if (fitted.isEmpty()) {
        found.anchor(anchors);
      } else {
        found.anchorLike(fitted.values().iterator().next());
      }
      double[] scale =
          Arrays.stream(labels.scale, 0, sites.length == 0 ? 0 : model.length())
              .map(PseudoObservationCache::roundOdds)
              .toArray();
      found.fit(model.response.at(rounded.dispersion, rounded.power, rounded.zeroOdds, scale));
      fitted.put(rounded, found);
    }
    return found;
  }

  private static double roundOdds(double odds) {
    return odds == 0 ? 0 : Fast.exp(Math.rint(Fast.log(odds) / ODDS_SPACING) * ODDS_SPACING);
  }

  private double round(double dispersion) {
    if (dispersion == 0 || !model.prior(AdditiveModel.DISPERSION).isSampled()) {
      return dispersion;
    }
    if (!model.isOff(AdditiveModel.POWER)) {
      return Fast.exp(Math.rint(Fast.log(dispersion) / spacing) * spacing);
    }
    // A size or a shape is one over the variance that it adds.
    boolean inverse = model.base().family().hasDispersion();
    double place = Fast.log1p((inverse ? 1 / dispersion : dispersion) / least) / spacing;
    double point = inverse ? Math.floor(place) + 0.5 : Math.rint(place);
    double variance = least * (Fast.exp(point * spacing) - 1);
    return inverse ? 1 / variance : variance;
  }
}
