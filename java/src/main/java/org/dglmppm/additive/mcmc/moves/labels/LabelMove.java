package org.dglmppm.additive.mcmc.moves.labels;

import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.mcmc.state.Block;
import org.dglmppm.additive.mcmc.state.View;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Fast;

/**
 * The main move on the labels, after Gerlach, Carter and Kohn (2000). It takes one mark (a jump or
 * an outlier), or none, out of a block and puts one, or none, back anywhere in it. So it adds,
 * removes, shifts and resizes marks, and turns one kind into another. Each step draws a menu of
 * kinds, since scoring all of them would cost more than the rare ones are worth.
 */
public final class LabelMove implements Move {
  /** The chance of taking no mark out of a block that has some. */
  private static final double KEEP = 0.18;

  /** The chance of scoring a block that has none. Its births then get better odds. */
  private static final double SCORE_EMPTY = 0.45;

  /** The share of menus with the rare size classes. */
  private static final double FAR_SHARE = 0.15;

  /** The share of other menus with outliers, where moves given the path can do most of the work. */
  private static final double OUTLIER_SHARE = 0.12;

  /** A term's jumps cost the cube of its columns, so one of more than these is offered less. */
  private static final int NARROW = 3;

  private final Block block;
  private final Frame frame;
  private final Labels labels;
  private final Candidates candidates;
  private final SplittableRandom random;
  private final int coreTerms;
  private final boolean thorough;

  /** The highest class of each track on the menu; 0 if it is not on it. */
  private final int[] menu;

  /** A thorough move considers every kind of mark that it can, in every block. */
  public LabelMove(View view, boolean thorough, SplittableRandom random) {
    this.thorough = thorough;
    this.random = random;
    block = view.block;
    candidates = new Candidates(block);
    frame = block.frame;
    labels = block.labels;
    Layout layout = frame.model.layout;
    coreTerms = (int) frame.terms.stream().filter(term -> term.to() <= layout.first()).count();
    menu = new int[labels.tracks.length];
  }

  /** Draws the menu, and returns its term of several columns, if any. */
  private Component drawMenu() {
    boolean far = thorough || random.nextDouble() < FAR_SHARE;
    boolean outliers =
        far || !frame.values().leavesOutliersInDoubt() || random.nextDouble() < OUTLIER_SHARE;
    int others = frame.terms.size() - coreTerms;
    int other = others == 0 ? -1 : coreTerms + random.nextInt(others);
    if (other >= 0 && !thorough && random.nextDouble() * frame.terms.get(other).width() > NARROW) {
      other = -1;
    }
    boolean wide = other >= 0 && frame.terms.get(other).width() > 1;
    for (int track = 0; track < menu.length; track++) {
      boolean offered =
          track == labels.outlierTrack
              ? outliers && block.prior.hasOutliers()
              : (track < coreTerms || track == other) && block.prior.share(track) > 0;
      menu[track] = offered ? LabelPrior.sizes(frame.model, track).reach(far) : 0;
    }
    return wide && menu[other] > 0 ? frame.terms.get(other) : null;
  }

  /** Counts the menu's marks; on reaching number {@code wanted}, returns its code instead. */
  private int scan(int wanted) {
    int count = 0;
    for (int t = labels.nextMark(block.from); t < block.limit; t = labels.nextMark(t + 1)) {
      for (int track = t < block.firstSite ? labels.outlierTrack : 0;
          track < menu.length;
          track++) {
        int size = labels.tracks[track][t];
        if (size != 0 && size <= menu[track] && count++ == wanted) {
          return (t << 8) + track;
        }
      }
    }
    return count;
  }

  @Override
  public void apply(Metropolis rule) {
    Component wide = drawMenu();
    int marks = scan(-1);
    double empty = thorough ? 1 : SCORE_EMPTY;
    if (marks == 0 && random.nextDouble() > empty) {
      return;
    }
    int track = 0;
    int row = -1;
    int sizeClass = 0;
    if (marks > 0 && random.nextDouble() > KEEP) {
      int code = scan(random.nextInt(marks--));
      track = code & 255;
      row = code >> 8;
      sizeClass = labels.tracks[track][row];
      block.set(track, row, 0);
    }
    boolean forced = row >= 0 && labels.jumps[row] == 0 && frame.model.isKnown(row);
    block.score(wide);
    candidates.begin(forced ? row : -1);
    for (int offered = 0; offered < frame.terms.size(); offered++) {
      if (menu[offered] > 0) {
        candidates.addJumps(offered, menu[offered]);
      }
    }
    if (!forced && menu[labels.outlierTrack] > 0) {
      candidates.addOutliers(menu[labels.outlierTrack]);
    }
    // Each outcome is weighted by the chance that it would have led to these marks being left.
    double logOdds =
        candidates.close() + Fast.log((1 - KEEP) / (marks + 1) / (marks == 0 ? empty : KEEP));
    if (Double.isNaN(logOdds) || (forced && logOdds == Double.NEGATIVE_INFINITY)) {
      if (row >= 0) {
        block.set(track, row, sizeClass);
      }
    } else if (row < 0) {
      // Metropolis's rule passes between a mark and none up to twice as often as Gibbs's.
      if (rule.accepts(logOdds)) {
        candidates.tryDraw(random);
      }
    } else {
      boolean decided = !forced && rule.accepts(-logOdds);
      while (!decided) {
        decided = candidates.tryDraw(random);
      }
    }
  }
}
