package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.AdditiveModel.DISPERSION;
import static org.dglmppm.additive.model.AdditiveModel.OUTLIER_RATE;
import static org.dglmppm.additive.model.AdditiveModel.VARIANCE_SHARE;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.VarianceGrid.Course;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Variates;

/**
 * Redraws all changes of the variance of white noise, their share of the breaks and the rate of
 * outliers, given the path and with the outliers summed out. Heavy tails can be read as many
 * outliers or as several such changes, with little that is likely in between.
 */
final class VarianceRedraw {
  /** One row in each window of this many is offered a lone change. */
  private static final int STRIDE = 4;

  private static final int[] PARAMETERS = {OUTLIER_RATE, VARIANCE_SHARE};

  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final SplittableRandom random;
  private final RawResiduals residuals;
  private final VarianceGrid grid;
  private final int[] menu;
  private final double[] logOdds;
  private final double[] siteLogOdds;
  private final double[] oldScale;
  private int offered;

  VarianceRedraw(ChainState state, RawResiduals residuals, SplittableRandom random) {
    this.state = state;
    this.random = random;
    model = state.model;
    labels = state.labels;
    this.residuals = residuals;
    int n = model.length();
    grid = new VarianceGrid(n);
    menu = new int[n];
    logOdds = new double[n];
    siteLogOdds = new double[n];
    oldScale = new double[n];
  }

  static boolean applies(AdditiveModel model) {
    return !model.isOff(VARIANCE_SHARE)
        && model.prior(DISPERSION).isSampled()
        && model.steps.isPlain()
        && model.length() <= Readings.LONGEST;
  }

  void run(Archive archive) {
    Values old = state.values;
    if (!OutlierRatios.apply(old)) {
      return;
    }
    Course current = course();
    grid.read(residuals.readSquares(), old.floor, model.prior(DISPERSION), random);
    if (!grid.covers(current) || !fillMenu()) {
      return;
    }
    LabelPrior prior = state.prior();
    double logRatio = -logTarget(current, old, prior);
    mark(current, 0);
    prior.logSiteOdds(labels, 1, model.length(), siteLogOdds, 1);
    filter(prior, prior);
    logRatio += grid.logDensity(current);
    Values moved = old;
    for (int parameter : PARAMETERS) {
      if (model.prior(parameter).isSampled()) {
        Archive.Step step = archive.propose(parameter, old.coordinates[parameter], random);
        moved = moved.with(parameter, step.coordinate());
        logRatio += step.logOdds();
      }
    }
    LabelPrior other = new LabelPrior(model, moved, prior.renewal);
    if (!other.hasOutliers()) {
      // This move is not made from a rate of 0, so it must not go there.
      mark(current, 1);
      return;
    }
    filter(other, prior);
    Course proposed = grid.draw(random);
    System.arraycopy(labels.scale, 0, oldScale, 0, oldScale.length);
    mark(proposed, 1);
    rescale(proposed);
    moved = moved.with(DISPERSION, proposed.logVariances()[0]);
    logRatio += logTarget(proposed, moved, other) - grid.logDensity(proposed);
    if (Variates.logUniform(random) < logRatio) {
      state.values = moved;
      residuals.acceptAll(moved);
    } else {
      mark(proposed, 0);
      mark(current, 1);
      System.arraycopy(oldScale, 0, labels.scale, 0, oldScale.length);
    }
  }

  private Course course() {
    int[] sites = labels.marked(labels.varianceTrack);
    double[] logVariances = new double[sites.length + 1];
    logVariances[0] = state.values.coordinates[DISPERSION];
    for (int i = 0; i < sites.length; i++) {
      logVariances[i + 1] = logVariances[0] + Math.log(labels.scale[sites[i]]);
    }
    return new Course(sites, logVariances);
  }

  /**
   * Offers every break, and a row at random from each window that holds no lone change. Returns
   * false if the proposal could not give the present changes back.
   */
  private boolean fillMenu() {
    int n = model.length();
    offered = 0;
    for (int from = 1 - random.nextInt(STRIDE); from < n; from += STRIDE) {
      int first = Math.max(1, from);
      int last = Math.min(n, from + STRIDE);
      int row = from + random.nextInt(STRIDE);
      boolean taken = false;
      for (int t = first; t < last; t++) {
        if (isLone(t)) {
          if (taken || model.isKnown(t)) {
            return false;
          }
          taken = true;
          row = t;
        }
      }
      for (int t = first; t < last; t++) {
        if (t == row || labels.jumps[t] > 0) {
          menu[offered++] = t;
        }
      }
    }
    return true;
  }

  private boolean isLone(int site) {
    return labels.jumps[site] == 1 && labels.tracks[labels.varianceTrack][site] != 0;
  }

  private void filter(LabelPrior prior, LabelPrior tabulated) {
    double lone = Fast.log(STRIDE) + prior.logLone - tabulated.logLone;
    for (int i = 0; i < offered; i++) {
      logOdds[i] = prior.logOdds(labels.varianceTrack);
      logOdds[i] += labels.jumps[menu[i]] == 0 ? siteLogOdds[menu[i]] + lone : 0;
    }
    grid.filter(menu, logOdds, offered, prior.outlierShare());
  }

  private void mark(Course course, int size) {
    for (int site : course.sites()) {
      labels.set(labels.varianceTrack, site, size);
    }
  }

  private void rescale(Course course) {
    int[] sites = course.sites();
    double[] logs = course.logVariances();
    for (int i = 0; i <= sites.length; i++) {
      int to = i == sites.length ? model.length() : sites[i];
      Arrays.fill(labels.scale, i == 0 ? 0 : sites[i - 1], to, Math.exp(logs[i] - logs[0]));
    }
  }

  /** The labels must be those of the course. A lone change spares its window a random choice. */
  private double logTarget(Course course, Values values, LabelPrior prior) {
    double[] logs = course.logVariances();
    double total = prior.logJumps(labels) + model.prior(DISPERSION).logDensity(logs[0]);
    for (int i = 0; i < course.sites().length; i++) {
      total += Ladder.LOG_VARIANCE.logDensity(logs[i + 1] - logs[i]);
      total += isLone(course.sites()[i]) ? Fast.log(STRIDE) : 0;
    }
    return total + residuals.logLikelihoodOfAll(values);
  }
}
