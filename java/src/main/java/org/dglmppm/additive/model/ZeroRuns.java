package org.dglmppm.additive.model;

import java.util.BitSet;
import org.dglmppm.data.Series;
import org.dglmppm.data.Steps;
import org.dglmppm.partition.Cohesion;

/**
 * The depths of long runs of zeros, where no break may fall. The data there only say that the level
 * is low, so breaks would come and go by the prior alone, and own what is learned of their rate.
 */
public final class ZeroRuns {
  /** A run's ends stay open for this many of the usual gaps between responses that are not 0. */
  private static final double OPEN_GAPS = 5;

  private final BitSet barred = new BitSet();

  ZeroRuns(Series series, Cohesion cohesion, boolean applies) {
    if (!applies) {
      return;
    }
    Steps steps = series.steps();
    BitSet seen = new BitSet();
    BitSet positive = new BitSet();
    for (int t = 0; t < series.length(); t++) {
      if (!Double.isNaN(series.y()[t])) {
        seen.set(steps.of(t));
        positive.set(steps.of(t), positive.get(steps.of(t)) || series.y()[t] > 0);
      }
    }
    int[] observed = seen.stream().toArray();
    int positives = positive.cardinality();
    for (int from = 0, to = 0; from < observed.length; from = ++to) {
      while (to < observed.length && !positive.get(observed[to])) {
        to++;
      }
      int open = (int) (OPEN_GAPS * (observed.length - (to - from) + 1) / (positives + 1));
      if (to - from > 4 * open) {
        int last = to == observed.length ? to - 1 : to - open;
        barred.set(from == 0 ? 1 : observed[from + open], observed[last] + 1);
      }
    }
    barred.stream().filter(cohesion::isKnown).boxed().toList().forEach(barred::clear);
  }

  public boolean isEmpty() {
    return barred.isEmpty();
  }

  /** Whether no break may precede this step. */
  public boolean bars(int step) {
    return barred.get(step);
  }
}
