package org.dglmppm.discount.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;

/** Where a chain stands: its partition and parameters, with their {@link Scorer}. */
final class Path {
  final DiscountModel model;
  final int n;
  final int freeSites;
  final boolean[] known;
  final Scorer scorer;

  /** Whether a break precedes each step. Moves edit this, and undo their edit when rejected. */
  final boolean[] breaks;

  /** The breaks at free sites. */
  int count;

  final double[] coordinates = new double[DiscountModel.PARAMETERS];

  Path(DiscountModel model, boolean[] breaks, double[] start, Monitor monitor) {
    this.model = model;
    this.breaks = breaks;
    n = model.length();
    freeSites = model.cohesion().freeSites(n);
    known = new boolean[n];
    for (int site = 1; site < n; site++) {
      known[site] = model.cohesion().isKnown(site);
      count += breaks[site] && !known[site] ? 1 : 0;
    }
    scorer = new Scorer(model, breaks, monitor);
    Require.that(
        Double.isFinite(scorer.evaluate(start, breaks)),
        "the likelihood is not finite: the data and the prior are on very different scales");
    adopt(start);
  }

  double[] values() {
    return model.values(coordinates);
  }

  /** Takes on what was last evaluated. The caller has already copied in any new breaks. */
  void adopt(double[] proposed) {
    System.arraycopy(proposed, 0, coordinates, 0, coordinates.length);
    scorer.adopt();
  }

  /** Draws the change rate given the partition; moves on sites integrate it out. */
  void drawRate(SplittableRandom random) {
    coordinates[DiscountModel.RATE] = model.cohesion().drawRate(count, freeSites, random);
  }
}
