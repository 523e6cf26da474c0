package org.dglmppm.discount.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.numeric.Special;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.partition.PartitionCodec;

/**
 * Adds or removes a break while changing the discount to match. One jump can be explained by one
 * strong break, or by a milder one with a helper shortly before it. A chain could not otherwise
 * drop the helper, since the other break is too mild alone. The change rate is integrated out.
 */
final class HelperMove {
  /** The move matters only among few breaks, so beyond this many it is tried less and less. */
  private static final double FEW = 2;

  /** At 1, the total discount of all breaks would be kept; this reaches a little beyond. */
  private static final double WIDEST_POWER = 1.3;

  private HelperMove() {}

  static void attempt(Path path, SplittableRandom random) {
    Cohesion cohesion = path.model.cohesion();
    boolean adding = random.nextBoolean();
    int fewer = path.count + cohesion.knownCount() - (adding ? 0 : 1);
    if (fewer < 1 || random.nextDouble() * fewer > FEW) {
      return;
    }
    int[] sites = PartitionCodec.sites(path.breaks);
    int site = sites[random.nextInt(sites.length)];
    if (adding) {
      site -= (int) Math.pow(path.n, random.nextDouble());
    }
    if (site < 1
        || path.known[site]
        || (adding && (path.breaks[site] || !cohesion.hasRoom(path.breaks, site)))) {
      return;
    }
    double chance = chanceOfAdding(site, sites, path.n);
    if (chance == 0) {
      return;
    }
    double logAdding =
        cohesion.logOdds(fewer - cohesion.knownCount(), path.freeSites)
            - Math.log((fewer + 1) * chance / fewer);
    double logPower =
        WIDEST_POWER * random.nextDouble() * Math.log1p(1.0 / fewer) * (adding ? -1 : 1);
    double[] trial = path.coordinates.clone();
    double logDiscount = -Math.exp(logPower) * Special.softplus(-trial[DiscountModel.DISCOUNT]);
    double logLoss = Math.log(-Math.expm1(logDiscount));
    double logJacobian = logPower - Special.softplus(trial[DiscountModel.DISCOUNT]) - logLoss;
    trial[DiscountModel.DISCOUNT] = logDiscount - logLoss;
    path.breaks[site] = adding;
    if (Acceptance.tryParameters(
        path, trial, path.breaks, logJacobian + (adding ? logAdding : -logAdding), random)) {
      path.count += adding ? 1 : -1;
    } else {
      path.breaks[site] = !adding;
    }
  }

  /** Sums, over the later breaks, the chance of the log-uniform distance that leads to a site. */
  private static double chanceOfAdding(int site, int[] sites, int n) {
    double sum = 0;
    for (int later : sites) {
      sum += later > site ? Math.log1p(1.0 / (later - site)) : 0;
    }
    return sum / Math.log(n);
  }
}
