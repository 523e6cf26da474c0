package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.Prior;

/**
 * Adds, removes and shifts changes of the Normal variance, given the path. Some changes are freed,
 * never two in a row; each stretch between the others gets a fresh proposal of one change or none,
 * with its log variances. The chance of that choice is part of the target.
 */
final class VarianceMoves {
  /** The chance of freeing a change that follows one that is kept. */
  private static final double FREED = 0.6;

  /** Stands in for the prior density of a jump when sites are proposed. */
  private static final double TYPICAL_DENSITY = 0.15;

  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final SplittableRandom random;
  private final Prior first;
  private final Residuals residuals;
  private final double[] siteLogOdds;
  private final double[] weights;
  private LabelPrior prior;
  private double firstLog;
  private double highest;
  private int from;
  private int to;

  VarianceMoves(ChainState state, SplittableRandom random) {
    this.state = state;
    this.random = random;
    model = state.model;
    labels = state.labels;
    first = model.prior(AdditiveModel.DISPERSION);
    residuals = new Residuals(model.length());
    siteLogOdds = new double[model.length()];
    weights = new double[model.length()];
  }

  void run() {
    prior = new LabelPrior(model, state.values);
    readResiduals();
    firstLog = Math.log(state.values.dispersion);
    int freed = -1;
    from = 0;
    int[] changes = labels.marked(labels.varianceTrack);
    for (int i = 0; i <= changes.length; i++) {
      to = i < changes.length ? changes[i] : model.length();
      if (freed < 0 && isFree(to) && random.nextDouble() < FREED) {
        freed = to;
      } else {
        update(freed);
        from = to;
        freed = -1;
      }
    }
    state.values = labels.rebaseScale(state.values);
  }

  /** A known break needs its change of variance if nothing else jumps there. */
  private boolean isFree(int site) {
    return site < model.length() && !(labels.jumps[site] == 1 && model.cohesion.isKnown(site));
  }

  /** Autocorrelated noise tells of the variance through its innovations. */
  private void readResiduals() {
    residuals.floor = state.values.floor;
    double rho = state.values.correlation;
    int d = model.layout.dimension();
    byte[] outliers = labels.tracks[labels.outlierTrack];
    for (int t = 0; t < model.length(); t++) {
      double squares = 0;
      int count = 0;
      if (rho > 0) {
        double noise = state.path[t * d + Layout.NOISE];
        double step = t == 0 ? noise : noise - rho * state.path[(t - 1) * d + Layout.NOISE];
        squares = step * step / (t == 0 ? 1 : 1 - rho * rho);
        count = 1;
      }
      double error = model.series.y()[t] - state.predictors[t];
      if (!Double.isNaN(error) && (rho == 0 || outliers[t] != 0)) {
        double sd = Ladder.NORMAL_OUTLIER.sd(outliers[t]);
        squares += error * error / (sd * sd + (rho == 0 ? 1 : 0));
        count++;
      }
      residuals.put(t, squares, count);
    }
  }

  private double logVariance(int t) {
    return firstLog + Math.log(labels.scale[t]);
  }

  private void update(int oldSite) {
    if (oldSite >= 0) {
      labels.set(labels.varianceTrack, oldSite, 0);
    }
    double total = weighSites();
    double point = random.nextDouble() * total;
    int pick = from;
    while (pick < to - 1 && point >= Fast.exp(weights[pick] - highest)) {
      point -= Fast.exp(weights[pick++] - highest);
    }
    int site = pick == from ? -1 : pick;
    int middle = site < 0 ? to : site;
    double left = isGiven() ? firstLog : residuals.draw(from, middle, random);
    double right = site < 0 ? left : residuals.draw(middle, to, random);
    double logRatio =
        logExcess(site, left, right) - logExcess(oldSite, logVariance(from), logVariance(to - 1));
    if (Variates.logUniform(random) < logRatio) {
      Arrays.fill(labels.scale, from, middle, Math.exp(left - firstLog));
      Arrays.fill(labels.scale, middle, to, Math.exp(right - firstLog));
    } else {
      site = oldSite;
    }
    if (site >= 0) {
      labels.set(labels.varianceTrack, site, 1);
    }
  }

  private boolean isGiven() {
    return from == 0 && !first.isSampled();
  }

  /** Writes rough log odds of a change at each site, and of none in the first place; sums them. */
  private double weighSites() {
    weights[from] = 0;
    highest = 0;
    if (to - from > 1) {
      prior.logSiteOdds(labels, from + 1, to, siteLogOdds, from + 1);
    }
    double shared =
        prior.logOdds(labels.varianceTrack) + Math.log(isFree(to) ? FREED / (1 - FREED) : FREED);
    residuals.logSplitGains(from, to, weights);
    double typical = Math.log(TYPICAL_DENSITY);
    for (int t = from + 1; t < to; t++) {
      siteLogOdds[t] += shared;
      weights[t] += siteLogOdds[t] + typical;
      highest = weights[t] > highest ? weights[t] : highest;
    }
    double total = 0;
    for (int t = from; t < to; t++) {
      total += weights[t] - highest > -700 ? Fast.exp(weights[t] - highest) : 0;
    }
    return total;
  }

  /** Returns the log of the target over the proposal, for a change at a site or for none (-1). */
  private double logExcess(int site, double left, double right) {
    int middle = site < 0 ? to : site;
    Ladder jumps = Ladder.LOG_VARIANCE;
    double total = residuals.logLikelihood(from, middle, left);
    if (!isGiven()) {
      total += from == 0 ? first.logDensity(left) : jumps.logDensity(left - logVariance(from - 1));
      total -= residuals.logProposal(from, middle, left);
    }
    if (site >= 0) {
      total += siteLogOdds[site] - weights[site] + jumps.logDensity(right - left);
      total += residuals.logLikelihood(site, to, right) - residuals.logProposal(site, to, right);
    }
    return to < model.length() ? total + jumps.logDensity(logVariance(to) - right) : total;
  }
}
