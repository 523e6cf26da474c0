package org.dglmppm.discount.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.dglmppm.numeric.Special;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.prior.Prior;

/** The paper's sampler, kept as the reference: a Gibbs step at every site, then ARMS. */
final class GibbsKernel implements Kernel {
  private static final double[] LOGIT_KNOTS = {-9, -5, -2, 0, 2, 5, 12};
  private static final double[] STANDARD_KNOTS = {-3, -1, -0.3, 0, 0.3, 1, 3};

  private final Path path;
  private final SplittableRandom random;
  private final int[] parameters;

  GibbsKernel(Path path, SplittableRandom random) {
    this.path = path;
    this.random = random;
    parameters = path.model.filterParameters();
  }

  @Override
  public void iterate(int iteration) {
    if (!path.model.cohesion().isCertain()) {
      path.scorer.prepareEdits();
      for (int site = 1; site < path.n; site++) {
        drawSite(site);
      }
    }
    for (int parameter : parameters) {
      drawParameter(parameter);
    }
    path.drawRate(random);
  }

  private void drawSite(int site) {
    Cohesion cohesion = path.model.cohesion();
    boolean was = path.breaks[site];
    if (path.known[site] || !(was || cohesion.hasRoom(path.breaks, site))) {
      return;
    }
    double logOdds = cohesion.logOdds(path.count - (was ? 1 : 0), path.freeSites);
    path.breaks[site] = !was;
    double gain = path.scorer.scoreToEnd(site);
    if (random.nextDouble() < Special.logistic(gain + (was ? -logOdds : logOdds))) {
      path.scorer.commit(site, path.n, gain);
      path.count += was ? -1 : 1;
    } else {
      path.breaks[site] = was;
    }
  }

  private void drawParameter(int parameter) {
    Prior prior = path.model.prior(parameter);
    double[] trial = path.coordinates.clone();
    DoubleUnaryOperator logDensity =
        x -> {
          trial[parameter] = x;
          return prior.logDensity(x) + path.scorer.evaluate(trial, path.breaks);
        };
    double current = path.coordinates[parameter];
    if (prior instanceof Prior.LogNormal law) {
      double reach = Prior.LogNormal.REACH * law.sdlog();
      double[] knots =
          Arrays.stream(STANDARD_KNOTS).map(z -> law.meanlog() + z * law.sdlog()).toArray();
      current =
          Arms.step(
              logDensity, law.meanlog() - reach, law.meanlog() + reach, knots, current, random);
    } else if (prior instanceof Prior.BetaLaw law) {
      // The logit's tails fall like e^(a x) and e^(-b x); these limits leave out under 1e-10.
      current =
          Arms.step(
              logDensity, -40 - 25 / law.a(), 40 + 25 / law.b(), LOGIT_KNOTS, current, random);
    }
    trial[parameter] = current;
    path.scorer.evaluate(trial, path.breaks);
    path.adopt(trial);
  }
}
