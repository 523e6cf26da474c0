package org.dglmppm.additive.mcmc.moves.noise;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.moves.noise.Residuals.Guess;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Rough;
import org.dglmppm.prior.Prior;

/**
 * Adds, removes and shifts changes of the Normal variance, given the path. Some changes are freed,
 * never two in a row; each stretch between the others gets a fresh proposal of one change or none,
 * with its log variances. The chance of that choice is part of the target.
 */
public final class VarianceMoves implements Move {
  /** The chance of freeing a lone change that follows one that is kept. */
  private static final double LONE_FREED = 0.85;

  /** One that comes with a jump is less often in doubt. */
  private static final double JOINED_FREED = 0.35;

  /** Most runs offer a lone change only at every so many rows, since weighing a site is dear. */
  private static final int STRIDE = 5;

  /** The share of runs that offer every row, without which a change could not move between. */
  private static final double FINE_SHARE = 0.15;

  /** Stands in for the prior density of a jump when sites are proposed. */
  private static final double TYPICAL_DENSITY = 0.15;

  /** A change at a site, or none if that is -1, with the proposals for each side of it. */
  private record Split(int site, Guess left, Guess right) {}

  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final SplittableRandom random;
  private final Prior first;
  private final Residuals residuals;
  private final boolean sumsOutliers;
  private final double[] siteLogOdds;
  private final double[] weights;

  /** The sites on offer, in order. The weights are by place in it; none has a log weight of 0. */
  private final int[] menu;

  private int offered;
  private int stride;
  private LabelPrior prior;
  private double firstLog;
  private double highest;
  private int from;
  private int to;

  /** With the outliers summed out the move is dearer, but can trade them for a larger variance. */
  public VarianceMoves(MoveContext context, boolean sumsOutliers) {
    this.sumsOutliers = sumsOutliers;
    state = context.state();
    random = context.random();
    model = state.model;
    labels = state.labels;
    first = model.prior(AdditiveModel.DISPERSION);
    residuals = sumsOutliers ? new RawResiduals(state, random) : new LabelledResiduals(state);
    siteLogOdds = context.views().proposed;
    weights = new double[model.length()];
    menu = new int[model.length()];
  }

  @Override
  public void apply(Metropolis rule) {
    if (sumsOutliers && !state.values.leavesOutliersInDoubt()) {
      return;
    }
    prior = state.prior();
    residuals.read(prior);
    firstLog = Math.log(state.values.dispersion);
    stride = model.steps.isPlain() && random.nextDouble() > FINE_SHARE ? STRIDE : 1;
    int freed = -1;
    from = 0;
    int[] changes = labels.marked(labels.varianceTrack);
    for (int i = 0; i <= changes.length; i++) {
      to = i < changes.length ? changes[i] : model.length();
      if (freed < 0 && random.nextDouble() < freeingChance(to)) {
        freed = to;
      } else {
        update(freed, rule);
        from = to;
        freed = -1;
      }
    }
    state.values = labels.rebaseScale(state.values);
  }

  /** A known break needs its change of variance if nothing else jumps there. */
  private double freeingChance(int site) {
    if (site == model.length()) {
      return 0;
    }
    return labels.jumps[site] > 1 ? JOINED_FREED : model.isKnown(site) ? 0 : LONE_FREED;
  }

  private double logVariance(int t) {
    return firstLog + Math.log(labels.scale[t]);
  }

  private void update(int oldSite, Metropolis rule) {
    if (oldSite >= 0) {
      labels.set(labels.varianceTrack, oldSite, 0);
    }
    fillMenu(oldSite);
    int site = proposeSite(oldSite >= 0);
    int middle = site < 0 ? to : site;
    Split proposed = split(site);
    Split old = site == oldSite ? proposed : split(oldSite);
    double left = isGiven() ? firstLog : proposed.left.draw(random);
    double right = site < 0 ? left : proposed.right.draw(random);
    double logRatio = -logExcess(old, logVariance(from), logVariance(to - 1));
    logRatio += logExcess(proposed, left, right);
    if (rule.accepts(logRatio)) {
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

  /**
   * Returns a site, or -1 for none. This is a Metropolis step under the rough weights, so it has
   * the ratio of a fresh draw from them but passes more often between a change and none.
   */
  private int proposeSite(boolean hadOne) {
    double some = weighSites();
    double none = Rough.exp(-highest);
    if (hadOne ? random.nextDouble() * some < none : random.nextDouble() * none >= some) {
      return -1;
    }
    double point = random.nextDouble() * some;
    int pick = offered - 1;
    while (pick > 0 && point >= Rough.exp(weights[pick] - highest)) {
      point -= Rough.exp(weights[pick--] - highest);
    }
    return menu[pick];
  }

  private Split split(int site) {
    Guess left = residuals.guess(from, site < 0 ? to : site);
    return new Split(site, left, site < 0 ? left : residuals.guess(site, to));
  }

  private boolean isGiven() {
    return from == 0 && !first.isSampled();
  }

  /**
   * Lists every break, and a grid of rows that is placed at random unless the old site fixes it.
   */
  private void fillMenu(int oldSite) {
    boolean lone = oldSite >= 0 && labels.jumps[oldSite] == 0;
    int row = from + 1 + (lone ? (oldSite - from - 1) % stride : random.nextInt(stride));
    int site = labels.nextBreak(from);
    offered = 0;
    for (int next = Math.min(row, site); next < to; next = Math.min(row, site)) {
      menu[offered++] = next;
      row += row == next ? stride : 0;
      site = site == next ? labels.nextBreak(site) : site;
    }
  }

  /** Writes rough log odds of a change at each site on offer, and returns their sum. */
  private double weighSites() {
    highest = 0;
    prior.logSiteOdds(labels, from + 1, to, siteLogOdds, from + 1);
    double shared = prior.logOdds(labels.varianceTrack) - Fast.log(1 - freeingChance(to));
    // A lone site is on the grid only once in a stride.
    double lone = shared + Fast.log(stride * LONE_FREED);
    double joined = shared + Fast.log(JOINED_FREED);
    residuals.logSplitGains(from, to, menu, offered, weights);
    double typical = Math.log(TYPICAL_DENSITY);
    for (int i = 0; i < offered; i++) {
      siteLogOdds[menu[i]] += labels.jumps[menu[i]] == 0 ? lone : joined;
      weights[i] += siteLogOdds[menu[i]] + typical;
      highest = weights[i] > highest ? weights[i] : highest;
    }
    double total = 0;
    for (int i = 0; i < offered; i++) {
      total += Rough.exp(weights[i] - highest);
    }
    return total;
  }

  /** Returns the log of the weight with which a site, or none, is really drawn, however small. */
  private double logWeight(int site) {
    double own = site < 0 ? 0 : weights[Arrays.binarySearch(menu, 0, offered, site)];
    double below = own - highest;
    return below > -600 ? Fast.log(Rough.exp(below)) : below;
  }

  /** Returns the log of the target over the proposal, at these log variances. */
  private double logExcess(Split split, double left, double right) {
    int site = split.site;
    int middle = site < 0 ? to : site;
    SizeMixture jumps = SizeMixture.LOG_VARIANCE;
    double total = residuals.logLikelihood(from, middle, to, left, right) - logWeight(site);
    if (!isGiven()) {
      total += from == 0 ? first.logDensity(left) : jumps.logDensity(left - logVariance(from - 1));
      total -= split.left.logDensity(left);
    }
    if (site >= 0) {
      total += siteLogOdds[site] + jumps.logDensity(right - left);
      total -= split.right.logDensity(right);
    }
    return to < model.length() ? total + jumps.logDensity(logVariance(to) - right) : total;
  }
}
