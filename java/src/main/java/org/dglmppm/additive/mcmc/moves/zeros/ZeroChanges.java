package org.dglmppm.additive.mcmc.moves.zeros;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.proposal.ParameterProposals;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Response;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Fast;

/**
 * Adds, removes, shifts and resizes changes in the share of structural zeros, given the path. Each
 * stretch between them must hold two counts above 0: one of zeros alone is a low level, and would
 * otherwise have two readings that say the same.
 */
public final class ZeroChanges implements Move {
  public static final int LEAST_POSITIVE = 2;

  /** A try costs a pass over one stretch's zeros, with no exponentials. */
  private static final int TRIES = 12;

  /** The share of new changes that are proposed at a break. */
  private static final double JOINED_SHARE = 0.3;

  private final MoveContext context;
  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final SplittableRandom random;
  private final int track;
  private final int n;

  /** Each row's chance of being 0 as a count; NaN unless it is 0 and no outlier. */
  private final double[] chances;

  // Before each row: the counts above 0, and those of them that are no outliers.
  private final int[] positives;
  private final int[] ordinary;

  private int[] changes = {};

  public ZeroChanges(MoveContext context) {
    this.context = context;
    state = context.state();
    model = state.model;
    labels = state.labels;
    random = context.random();
    track = labels.varianceTrack;
    n = model.length();
    chances = new double[n];
    positives = new int[n + 1];
    ordinary = new int[n + 1];
  }

  public static boolean applies(AdditiveModel model) {
    return model.prior(AdditiveModel.ZEROS).isSampled()
        && !model.isOff(AdditiveModel.VARIANCE_SHARE)
        && model.length() > 1;
  }

  @Override
  public void apply(Metropolis rule) {
    if (state.values.zeroOdds == 0) {
      return;
    }
    read();
    for (int i = 0; i < TRIES; i++) {
      changes = labels.marked(track);
      int kind = random.nextInt(5);
      if (kind == 0) {
        add(rule);
      } else if (changes.length > 0) {
        int site = changes[random.nextInt(changes.length)];
        switch (kind) {
          case 1 -> remove(site, rule);
          case 2 -> shift(site, rule);
          case 3 -> resize(site, rule);
          default -> resizeFirst(rule);
        }
      }
    }
  }

  private void read() {
    Response.Law law = model.response.at(state.values, labels);
    for (int t = 0; t < n; t++) {
      boolean regular = labels.tracks[labels.outlierTrack][t] == 0;
      boolean positive = model.series.y()[t] > 0;
      chances[t] =
          regular && model.response.isZero(t)
              ? Fast.exp(law.logCountKernel(t, state.predictors[t]))
              : Double.NaN;
      positives[t + 1] = positives[t] + (positive ? 1 : 0);
      ordinary[t + 1] = ordinary[t] + (positive && regular ? 1 : 0);
    }
  }

  /** Returns the first change after a row, or the number of rows. */
  private int after(int row) {
    int place = Math.abs(Arrays.binarySearch(changes, row) + 1);
    return place < changes.length ? changes[place] : n;
  }

  /** Returns the last change before a row, or 0. */
  private int before(int row) {
    int place = Math.abs(Arrays.binarySearch(changes, row - 1) + 1);
    return place == 0 ? 0 : changes[place - 1];
  }

  private boolean canSplit(int from, int site, int to) {
    return site > from
        && site < to
        && model.moves[site]
        && Math.min(positives[site] - positives[from], positives[to] - positives[site])
            >= LEAST_POSITIVE;
  }

  private void add(Metropolis rule) {
    int[] breaks = labels.breaks();
    boolean joins = random.nextDouble() < JOINED_SHARE;
    int site =
        !joins
            ? random.nextInt(1, n)
            : breaks.length == 0 ? 0 : breaks[random.nextInt(breaks.length)];
    int to = after(site);
    if (labels.tracks[track][site] == 0 && canSplit(before(site), site, to)) {
      double scale = SizeMixture.scaleAfterJump(labels.scale[site], true, random);
      // The new jump's prior is its proposal.
      double logRatio = logGain(site, to, scale) - logOffer(site) - Math.log(changes.length + 1.0);
      if (rule.accepts(logRatio + mark(site, 1))) {
        Arrays.fill(labels.scale, site, to, scale);
      } else {
        labels.set(track, site, 0);
      }
    }
  }

  private void remove(int site, Metropolis rule) {
    int to = after(site);
    double logRatio = mark(site, 0) + logGain(site, to, labels.scale[site - 1]);
    if (rule.accepts(logRatio + logOffer(site) + Math.log(changes.length))) {
      Arrays.fill(labels.scale, site, to, labels.scale[site - 1]);
    } else {
      labels.set(track, site, 1);
    }
  }

  private void shift(int site, Metropolis rule) {
    int distance = (int) Math.pow(n, random.nextDouble());
    int target = site + (random.nextBoolean() ? distance : -distance);
    if (canSplit(before(site), target, after(site))) {
      int from = Math.min(site, target);
      int to = Math.max(site, target);
      double taken = labels.scale[target < site ? site : site - 1];
      double logRatio =
          logLikelihood(from, to, taken) - logLikelihood(from, to, labels.scale[from]);
      logRatio -= state.prior().logJumps(labels);
      labels.set(track, site, 0);
      labels.set(track, target, 1);
      if (rule.accepts(logRatio + state.prior().logJumps(labels))) {
        Arrays.fill(labels.scale, from, to, taken);
      } else {
        labels.set(track, target, 0);
        labels.set(track, site, 1);
      }
    }
  }

  private void resize(int site, Metropolis rule) {
    int to = after(site);
    double scale =
        labels.scale[site]
            * Math.exp(2 * Math.pow(0.1, random.nextDouble()) * random.nextGaussian());
    double left = labels.scale[site - 1];
    if (rule.accepts(
        logGain(site, to, scale) + logJump(left, scale) - logJump(left, labels.scale[site]))) {
      Arrays.fill(labels.scale, site, to, scale);
    }
  }

  /** The first stretch's share is a parameter, and the scales of the others are relative to it. */
  private void resizeFirst(Metropolis rule) {
    ParameterProposals.Step step = context.propose(AdditiveModel.ZEROS, state.values);
    Values moved = state.values.with(AdditiveModel.ZEROS, step.coordinate());
    double scale = moved.zeroOdds / state.values.zeroOdds;
    if (scale > 0 && rule.accepts(step.logOdds() + logGain(0, changes[0], scale))) {
      state.values = moved;
      for (int t = changes[0]; t < n; t++) {
        labels.scale[t] /= scale;
      }
    }
  }

  /** Sets a mark, and returns what the labels' prior gains. */
  private double mark(int site, int size) {
    double before = state.prior().logLocal(labels, site, site + 1);
    labels.set(track, site, size);
    return state.prior().logLocal(labels, site, site + 1) - before;
  }

  /** Returns the log chance of offering a change at a site that has none. */
  private double logOffer(int site) {
    double joined = labels.jumps[site] > 0 ? JOINED_SHARE / labels.breakCount() : 0;
    return Math.log(joined + (1 - JOINED_SHARE) / (n - 1));
  }

  /** Returns what a stretch's rows, and the jump that ends it, gain at another scale. */
  private double logGain(int from, int to, double scale) {
    double old = labels.scale[from];
    double gain = logLikelihood(from, to, scale) - logLikelihood(from, to, old);
    return to == n
        ? gain
        : gain + logJump(scale, labels.scale[to]) - logJump(old, labels.scale[to]);
  }

  private static double logJump(double before, double after) {
    return SizeMixture.LOG_VARIANCE.logDensity(Fast.log(after / before));
  }

  private double logLikelihood(int from, int to, double scale) {
    double share = state.values.zeroShare(scale);
    double total = (ordinary[to] - ordinary[from]) * Fast.log(1 - share);
    double product = 1;
    for (int t = from; t < to; t++) {
      product *= Double.isNaN(chances[t]) ? 1 : share + (1 - share) * chances[t];
      if (product < 1e-100) {
        total += Fast.log(product);
        product = 1;
      }
    }
    return total + Fast.log(product);
  }
}
