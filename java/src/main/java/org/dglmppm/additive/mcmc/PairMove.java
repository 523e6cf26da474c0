package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.numeric.Variates;

/**
 * Adds or removes two level jumps at once, since neither end of a brief block is worth having
 * alone. The first is placed blindly and the second in proportion to its odds.
 */
final class PairMove {
  private static final int CLASSES = Ladder.LEVEL.reach(false);

  private final Block block;
  private final Labels labels;
  private final Candidates candidates;
  private final SplittableRandom random;
  private final int track;

  PairMove(Block block, Candidates candidates, int levelTrack, SplittableRandom random) {
    this.block = block;
    this.candidates = candidates;
    this.random = random;
    labels = block.labels;
    track = levelTrack;
  }

  /** Counts the level jumps of near classes; on reaching number {@code wanted}, returns its row. */
  private int scan(int wanted) {
    int count = 0;
    for (int t = labels.nextMark(block.firstSite); t < block.limit; t = labels.nextMark(t + 1)) {
      int size = labels.tracks[track][t];
      if (size != 0 && size <= CLASSES && count++ == wanted) {
        return t;
      }
    }
    return count;
  }

  void run() {
    int sites = block.limit - block.firstSite;
    int marks = scan(-1);
    if (sites < 2) {
      return;
    }
    if (random.nextBoolean()) {
      add(block.firstSite + random.nextInt(sites), marks + 2, sites);
    } else if (marks >= 2) {
      int one = random.nextInt(marks);
      remove(scan(one), scan((one + 1 + random.nextInt(marks - 1)) % marks), marks, sites);
    }
  }

  private void add(int site, int marks, int sites) {
    if (labels.jumps[site] > 0) {
      return;
    }
    double without = block.logPosterior();
    block.set(track, site, 1 + random.nextInt(CLASSES));
    if (!(Variates.logUniform(random) < logWithAnySecond(marks, sites) - without
        && candidates.tryDraw(random))) {
      block.set(track, site, 0);
    }
  }

  private void remove(int first, int second, int marks, int sites) {
    if (labels.jumps[first] > 1
        || isKnown(first)
        || (isKnown(second) && labels.jumps[second] == 1)) {
      return;
    }
    int firstClass = labels.tracks[track][first];
    int secondClass = labels.tracks[track][second];
    block.set(track, second, 0);
    double with = logWithAnySecond(marks, sites);
    block.set(track, first, 0);
    if (!(Variates.logUniform(random) < block.logPosterior() - with)) {
      block.set(track, first, firstClass);
      block.set(track, second, secondClass);
    }
  }

  private boolean isKnown(int site) {
    return block.frame.model.isKnown(site);
  }

  /**
   * Returns the log of the posterior's bounds summed over second jumps, with the odds of proposing
   * each way.
   */
  private double logWithAnySecond(int marks, int sites) {
    double withFirst = block.logPosterior();
    if (withFirst == Double.NEGATIVE_INFINITY) {
      return withFirst;
    }
    block.score(null);
    candidates.begin(-1);
    candidates.addJumps(track, CLASSES);
    return withFirst + candidates.close() + Math.log(CLASSES * sites / (marks * (marks - 1.0)));
  }
}
