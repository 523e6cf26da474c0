package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import org.dglmppm.additive.kalman.Anchors;
import org.dglmppm.additive.kalman.Sites;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Fast;

/**
 * Sites for any dispersion. Fitting them costs many passes of the filter, and they need only be
 * near the truth, so dispersions are rounded to a grid and the sites of recent points are kept.
 */
final class SiteShelf {
  /** Bounds the memory, to 8 MB on all but long series. */
  private static final int MOST_ROWS = 200_000;

  private static final int MOST_SITES = 96;

  /** In posterior sds of the log variance; rounding then costs a few proposals in a hundred. */
  private static final double SPACING = 0.3;

  private final AdditiveModel model;
  private final Sites[] shelf;
  private final double[] dispersions;
  private final double spacing;

  /** The least link-scale variance of a row, to which the dispersion adds. */
  private final double least;

  private int filled = 1;
  private int next;

  SiteShelf(AdditiveModel model) {
    this.model = model;
    shelf = new Sites[Math.max(2, Math.min(MOST_SITES, MOST_ROWS / model.length()))];
    shelf[0] = new Sites(model);
    dispersions = new double[shelf.length];
    spacing = SPACING * Math.sqrt(2.0 / model.length());
    double largest = 1;
    for (double y : model.series.y()) {
      largest = y > largest ? y : largest;
    }
    least = model.base().family().isCount() ? 1 / largest : model.scales.floor();
  }

  void anchor(Anchors anchors) {
    shelf[0].anchor(anchors);
    Arrays.fill(dispersions, Double.NaN);
    next = 0;
    for (int i = 1; i < filled; i++) {
      shelf[i].anchorLike(shelf[0]);
    }
  }

  /** Returns the sites for a dispersion. They last until the next call, and {@code kept} do too. */
  Sites at(double dispersion, Sites kept) {
    double rounded = round(dispersion);
    for (int i = 0; i < filled; i++) {
      if (dispersions[i] == rounded) {
        return shelf[i];
      }
    }
    int slot = shelf[next] != null && shelf[next] == kept ? (next + 1) % shelf.length : next;
    next = (slot + 1) % shelf.length;
    if (slot == filled) {
      shelf[filled++] = new Sites(model);
      shelf[slot].anchorLike(shelf[0]);
    }
    dispersions[slot] = rounded;
    shelf[slot].fit(rounded);
    return shelf[slot];
  }

  private double round(double dispersion) {
    if (dispersion == 0 || !model.prior(AdditiveModel.DISPERSION).isSampled()) {
      return dispersion;
    }
    // A size or a shape is one over the variance that it adds.
    boolean inverse = model.base().family().hasDispersion();
    double place = Fast.log1p((inverse ? 1 / dispersion : dispersion) / least) / spacing;
    double point = inverse ? Math.floor(place) + 0.5 : Math.rint(place);
    double variance = least * (Fast.exp(point * spacing) - 1);
    return inverse ? 1 / variance : variance;
  }
}
