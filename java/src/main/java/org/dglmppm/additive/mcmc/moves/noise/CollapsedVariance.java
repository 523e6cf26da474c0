package org.dglmppm.additive.mcmc.moves.noise;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.View;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Fast;

/**
 * Adds, removes and rescales stretches of the Normal variance with the path integrated out. Where
 * drift can stand in for noise, the residuals of one path only echo the variances that drew it. A
 * stretch may come or go with both of its ends, as one end alone would seldom fit.
 */
public final class CollapsedVariance implements Move {
  /** The share of new changes that are proposed at a break. */
  private static final double JOINED_SHARE = 0.3;

  /** The sd by which the log variance after a new stretch misses that before it. */
  private static final double RETURN_SD = 0.5;

  private final View view;
  private final ChainState state;
  private final Labels labels;
  private final SplittableRandom random;
  private final double[] saved;
  private final int track;
  private final int n;

  public CollapsedVariance(MoveContext context) {
    view = context.view();
    state = view.state;
    labels = state.labels;
    random = context.random();
    saved = labels.scale.clone();
    track = labels.varianceTrack;
    n = state.model.length();
  }

  public static boolean applies(AdditiveModel model) {
    return model.isNormal()
        && !model.isOff(AdditiveModel.VARIANCE_SHARE)
        && model.prior(AdditiveModel.DISPERSION).isSampled();
  }

  @Override
  public void apply(Metropolis rule) {
    int[] changes = labels.marked(track);
    int kind = random.nextInt(5);
    int count = 1 + kind % 2;
    int[] sites =
        kind < 2 ? proposeSites(count, changes) : kind < 4 ? pick(count, changes) : new int[0];
    if (sites.length == 0 && (kind < 4 || changes.length == 0)) {
      return;
    }
    Values before = state.values;
    double logRatio = -view.logLikelihood(before) - logPrior();
    System.arraycopy(labels.scale, 0, saved, 0, n);
    if (kind < 2) {
      logRatio += split(sites, changes);
    } else if (kind < 4) {
      logRatio += merge(sites, changes);
    } else {
      int stretch = random.nextInt(changes.length + 1);
      int from = stretch == 0 ? 0 : changes[stretch - 1];
      double step = Math.pow(0.1, random.nextDouble()) * 2 * random.nextGaussian();
      fill(from, after(from, changes), logScale(from) + step);
    }
    state.values = labels.rebaseScale(before);
    logRatio += logPrior();
    if (!(logRatio > Double.NEGATIVE_INFINITY
        && rule.accepts(logRatio + view.logLikelihood(state.values)))) {
      mark(sites, kind < 2 ? 0 : 1);
      System.arraycopy(saved, 0, labels.scale, 0, n);
      state.values = before;
    }
  }

  /** Returns sites within one stretch, or none if those drawn are not. */
  private int[] proposeSites(int count, int[] changes) {
    int[] breaks = labels.breaks();
    boolean joins = random.nextDouble() < JOINED_SHARE;
    if (n < 2 || (joins && breaks.length == 0)) {
      return new int[0];
    }
    int first = joins ? breaks[random.nextInt(breaks.length)] : random.nextInt(1, n);
    int last = count == 1 ? first : first + (int) Math.pow(n, random.nextDouble());
    if (last >= after(first - 1, changes)
        || !state.model.moves[first]
        || !state.model.moves[last]) {
      return new int[0];
    }
    return count == 1 ? new int[] {first} : new int[] {first, last};
  }

  private int[] pick(int count, int[] changes) {
    int first = random.nextInt(Math.max(1, changes.length));
    return first + count > changes.length
        ? new int[0]
        : Arrays.copyOfRange(changes, first, first + count);
  }

  /** Returns the first change after a row, or the number of rows. */
  private int after(int row, int[] changes) {
    int place = Math.abs(Arrays.binarySearch(changes, row) + 1);
    return place < changes.length ? changes[place] : n;
  }

  /** Returns the last change before a row, or 0. */
  private static int before(int row, int[] changes) {
    int place = Math.abs(Arrays.binarySearch(changes, row - 1) + 1);
    return place == 0 ? 0 : changes[place - 1];
  }

  /** Both this and its reverse keep the mean log variance, so neither has a Jacobian. */
  private double split(int[] sites, int[] changes) {
    int from = before(sites[0], changes);
    int to = after(sites[0], changes);
    int last = sites[sites.length - 1];
    double rise = Math.log(SizeMixture.scaleAfterJump(1, true, random));
    double end = sites.length == 1 ? rise : RETURN_SD * random.nextGaussian();
    double base = logScale(from) - (rise * (last - sites[0]) + end * (to - last)) / (to - from);
    fill(from, sites[0], base);
    fill(sites[0], last, base + rise);
    fill(last, to, base + end);
    double logRatio = -logBirth(sites, rise, end) - Math.log(changes.length + sites.length);
    mark(sites, 1);
    return logRatio;
  }

  private double merge(int[] sites, int[] changes) {
    int last = sites[sites.length - 1];
    int from = before(sites[0], changes);
    int to = after(last, changes);
    double base = logScale(from);
    double rise = logScale(sites[0]) - base;
    double end = logScale(last) - base;
    fill(from, to, base + (rise * (last - sites[0]) + end * (to - last)) / (to - from));
    mark(sites, 0);
    return logBirth(sites, rise, end) + Math.log(changes.length);
  }

  /** Returns the log density of proposing a split, from labels that do not have it. */
  private double logBirth(int[] sites, double rise, double end) {
    double joined = labels.jumps[sites[0]] > 0 ? JOINED_SHARE / labels.breakCount() : 0;
    double total =
        Math.log(joined + (1 - JOINED_SHARE) / (n - 1)) + SizeMixture.LOG_VARIANCE.logDensity(rise);
    if (sites.length == 1) {
      return total;
    }
    double ofLength = Math.log1p(1.0 / (sites[1] - sites[0])) / Math.log(n);
    double z = end / RETURN_SD;
    return total + Math.log(ofLength / (RETURN_SD * Math.sqrt(2 * Math.PI))) - z * z / 2;
  }

  private double logPrior() {
    int parameter = AdditiveModel.DISPERSION;
    double total = state.model.prior(parameter).logDensity(state.values.coordinates[parameter]);
    for (int site : labels.marked(track)) {
      total +=
          SizeMixture.LOG_VARIANCE.logDensity(
              Fast.log(labels.scale[site] / labels.scale[site - 1]));
    }
    return total + state.prior().logJumps(labels);
  }

  private double logScale(int t) {
    return Math.log(labels.scale[t]);
  }

  private void fill(int from, int to, double logScale) {
    Arrays.fill(labels.scale, from, to, Math.exp(logScale));
  }

  private void mark(int[] sites, int size) {
    for (int site : sites) {
      labels.set(track, site, size);
    }
  }
}
