package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Rough;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;

/**
 * Adds, removes and shifts changes of the Normal variance, given the path. Some changes are freed,
 * never two in a row; each stretch between the others gets a fresh proposal of one change or none,
 * with its log variances. The chance of that choice is part of the target.
 */
final class VarianceMoves {
  /** The chance of freeing a change that follows one that is kept. */
  private static final double FREED = 0.6;

  /** The share of runs that sum the outliers out, which costs twice as much. */
  private static final double RAW_SHARE = 0.17;

  /** Stands in for the prior density of a jump when sites are proposed. */
  private static final double TYPICAL_DENSITY = 0.15;

  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final SplittableRandom random;
  private final Prior first;
  private final Residuals labelled;
  private final Residuals raw;
  private final double[] siteLogOdds;
  private final double[] weights;
  private Residuals residuals;
  private LabelPrior prior;
  private double logFirstOdds;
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
    labelled = new LabelledResiduals(state);
    raw = new RawResiduals(state, random);
    siteLogOdds = new double[model.length()];
    weights = new double[model.length()];
  }

  /**
   * While there is no change, goes ahead only with the chance {@code quietShare}. The first change
   * then gets better odds, which keeps the balance.
   */
  void run(double quietShare) {
    if (labels.count(labels.varianceTrack) == 0 && random.nextDouble() > quietShare) {
      return;
    }
    logFirstOdds = -Fast.log(quietShare);
    prior = new LabelPrior(model, state.values);
    boolean sums =
        state.values.ownCorrelation == 0 && prior.hasOutliers() && random.nextDouble() < RAW_SHARE;
    residuals = sums ? raw : labelled;
    residuals.read();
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
    return site < model.length() && !(labels.jumps[site] == 1 && model.isKnown(site));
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
    while (pick < to - 1 && point >= Rough.exp(weights[pick] - highest)) {
      point -= Rough.exp(weights[pick++] - highest);
    }
    int site = pick == from ? -1 : pick;
    int middle = site < 0 ? to : site;
    // With one block and no change either way, the parameters' own moves do better.
    if (site < 0 && oldSite < 0 && to - from == model.length()) {
      return;
    }
    double left = isGiven() ? firstLog : residuals.guess(from, middle).draw(random);
    double right = site < 0 ? left : residuals.guess(middle, to).draw(random);
    double logRatio =
        logExcess(site, left, right) - logExcess(oldSite, logVariance(from), logVariance(to - 1));
    if (Variates.logUniform(random) < logRatio) {
      residuals.accept(from, middle, to, left, right);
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
    shared += labels.count(labels.varianceTrack) == 0 ? logFirstOdds : 0;
    residuals.logSplitGains(from, to, weights);
    double typical = Math.log(TYPICAL_DENSITY);
    for (int t = from + 1; t < to; t++) {
      siteLogOdds[t] += shared;
      weights[t] += siteLogOdds[t] + typical;
      highest = weights[t] > highest ? weights[t] : highest;
    }
    double total = 0;
    for (int t = from; t < to; t++) {
      total += Rough.exp(weights[t] - highest);
    }
    return total;
  }

  /** Returns the log of the weight with which a place is really drawn, however small. */
  private double logWeight(int place) {
    double below = weights[place] - highest;
    return below > -600 ? Fast.log(Rough.exp(below)) : below;
  }

  /** Returns the log of the target over the proposal, for a change at a site or for none (-1). */
  private double logExcess(int site, double left, double right) {
    int middle = site < 0 ? to : site;
    Ladder jumps = Ladder.LOG_VARIANCE;
    double total =
        residuals.logLikelihood(from, middle, to, left, right) - logWeight(site < 0 ? from : site);
    if (!isGiven()) {
      total += from == 0 ? first.logDensity(left) : jumps.logDensity(left - logVariance(from - 1));
      total -= residuals.guess(from, middle).logDensity(left);
    }
    if (site >= 0) {
      total += siteLogOdds[site] + jumps.logDensity(right - left);
      total -= residuals.guess(site, to).logDensity(right);
    }
    return to < model.length() ? total + jumps.logDensity(logVariance(to) - right) : total;
  }
}
