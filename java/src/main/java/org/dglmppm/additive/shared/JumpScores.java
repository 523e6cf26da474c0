package org.dglmppm.additive.shared;

import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Scores;
import org.dglmppm.additive.mcmc.state.View;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Variates;

/**
 * What an event would gain from one series at each of its sites, with the state integrated out and
 * a jump of the level there summed out. Only the common classes of a level's jump come and go with
 * an event; a series keeps its other breaks.
 */
final class JumpScores {
  private static final int CLASSES = SizeMixture.LEVEL.reach(false);

  final Member member;

  /** By site: an event of odds o multiplies the series' weight by (1 + o exp(this)) / (1 + o). */
  final double[] logGains;

  private final Labels labels;
  private final Scores scores;
  private final double[] siteLogOdds;
  private final double[] exponents = new double[CLASSES];
  private final double[] sums = new double[CLASSES];
  private View view;

  // The edits since the last scoring began: the row and the class of each, 0 for none.
  private int removedRow;
  private int removedClass;
  private int addedRow;
  private int addedClass;

  JumpScores(Member member) {
    this.member = member;
    labels = member.state.labels;
    logGains = new double[member.places.length];
    siteLogOdds = new double[member.model.length()];
    view = view();
    scores = new Scores(view.frame.d, member.model.length());
  }

  private View view() {
    return Views.holdsEffects(member.model) ? member.views.core() : member.views.whole;
  }

  private boolean isMovable(int row) {
    return labels.jumps[row] == 1 && labels.tracks[0][row] > 0 && labels.tracks[0][row] <= CLASSES;
  }

  /** Forgets any edits, and takes out the jump that an event which has just gone had caused. */
  void begin(int gap, double odds, SplittableRandom random) {
    removedClass = 0;
    addedClass = 0;
    int site = odds > 0 ? member.siteOf(gap) : 0;
    removedRow = member.steps.first(site);
    if (isMovable(removedRow) && random.nextDouble() * (1 + odds * member.leverage(site)) > 1) {
      removedClass = labels.tracks[0][removedRow];
      labels.set(0, removedRow, 0);
    }
  }

  void score() {
    int n = member.model.length();
    view = view();
    view.use(member.state.values);
    double[] message = new double[view.frame.d * (view.frame.d + 1)];
    view.kalman.filter(0, n, view.frame.start());
    scores.begin(0, n, null);
    view.kalman.smooth(0, n, message, scores);
    LabelPrior prior = member.state.prior();
    prior.logSiteOdds(labels, 1, n, siteLogOdds, 1);
    for (int site = 1, previous = 0; site < logGains.length; site++) {
      int row = member.steps.first(site);
      if (!member.open.get(site) || isMovable(row)) {
        logGains[site] = Double.NEGATIVE_INFINITY;
      } else if (labels.jumps[row] > 0) {
        logGains[site] = Fast.log(member.leverage(site, previous));
      } else {
        double top = weighClasses(row);
        double rest = Fast.log(sums[CLASSES - 1] * member.leverage(site, previous));
        logGains[site] = siteLogOdds[row] + prior.logOdds(0) + top + rest;
      }
      previous = labels.jumps[row] > 0 ? site : previous;
    }
  }

  /** Leaves the running sums of the classes' weights, in units whose log it returns. */
  private double weighClasses(int row) {
    Values values = member.state.values;
    Component level = view.frame.terms.get(0);
    double slope = scores.slope(row, Layout.LEVEL);
    double curvature = scores.curvature(row, Layout.LEVEL);
    double top = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < CLASSES; i++) {
      double mean = values.jumpMean(level, i + 1);
      double variance = values.jumpVariance(level, i + 1);
      double spread = 1 + variance * curvature;
      exponents[i] =
          (slope * (0.5 * variance * slope + mean) - 0.5 * mean * mean * curvature) / spread;
      sums[i] = SizeMixture.LEVEL.probability(i + 1) / Math.sqrt(spread);
      top = Math.max(top, exponents[i]);
    }
    for (int i = 0; i < CLASSES; i++) {
      sums[i] = (i == 0 ? 0 : sums[i - 1]) + sums[i] * Fast.exp(exponents[i] - top);
    }
    return top;
  }

  /** Decides whether the series jumps with an event of these odds. */
  void offer(int gap, double odds, SplittableRandom random) {
    int site = member.siteOf(gap);
    if (site > 0
        && !member.breaksAt(site)
        && random.nextDouble() * (1 + odds * Fast.exp(logGains[site])) > 1) {
      addedRow = member.steps.first(site);
      weighClasses(addedRow);
      addedClass = 1 + Variates.pick(sums, CLASSES, random);
      labels.set(0, addedRow, addedClass);
    }
  }

  boolean isEdited() {
    return addedClass != removedClass || (addedClass != 0 && addedRow != removedRow);
  }

  void undo() {
    exchange(addedRow, addedClass, removedRow, removedClass);
  }

  private void exchange(int oldRow, int oldClass, int row, int sizeClass) {
    if (oldClass != 0) {
      labels.set(0, oldRow, 0);
    }
    if (sizeClass != 0) {
      labels.set(0, row, sizeClass);
    }
  }

  /**
   * Draws a path for the edited labels, and returns what it gains on the true likelihood over the
   * scores' approximation. Outside the Normal family it moves only as far as it must.
   */
  double proposePath() {
    Views views = member.views;
    if (views.approximation == null) {
      view.draw(0, views.proposed);
      return 0;
    }
    undo();
    double before = views.approximation.judge(member.state.predictors).logError();
    view.lift();
    exchange(removedRow, removedClass, addedRow, addedClass);
    view.draw(1, views.proposed);
    return views.approximation.judge(views.proposed).logError() - before;
  }

  void keepPath() {
    view.keepPath(member.views.proposed);
  }
}
