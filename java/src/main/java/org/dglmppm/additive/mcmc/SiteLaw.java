package org.dglmppm.additive.mcmc;

import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Variates;

/** Where to offer a change of variance: mostly where earlier draws were in doubt. Immutable. */
final class SiteLaw {
  /** The weight of all steps alike, in units of a draw's variance in its number of changes. */
  private static final double BLIND_WEIGHT = 0.2;

  private final int sites;

  /** The running sums of the weights, from step 1 on; empty if they are all alike. */
  private final double[] sums;

  SiteLaw(AdditiveModel model, List<Grouping.Visit> visits) {
    sites = model.steps.count() - 1;
    boolean learns = !visits.isEmpty() && !model.isOff(AdditiveModel.VARIANCE_SHARE);
    sums = new double[learns ? sites : 0];
    for (Grouping.Visit visit : visits) {
      for (int site : visit.varianceSites()) {
        sums[model.steps.of(site) - 1]++;
      }
    }
    double total = 0;
    for (int i = 0; i < sums.length; i++) {
      double share = sums[i] / visits.size();
      total += share * (1 - share) + BLIND_WEIGHT / sites;
      sums[i] = total;
    }
  }

  /** Returns roughly how many changes in a draw are not in the next. */
  double doubt() {
    return sums.length == 0 ? 0 : sums[sites - 1] - BLIND_WEIGHT;
  }

  int draw(SplittableRandom random) {
    return 1 + (sums.length == 0 ? random.nextInt(sites) : Variates.pick(sums, sites, random));
  }

  double probability(int step) {
    if (sums.length == 0) {
      return 1.0 / sites;
    }
    return (sums[step - 1] - (step == 1 ? 0 : sums[step - 2])) / sums[sites - 1];
  }
}
