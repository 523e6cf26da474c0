package org.dglmppm.additive.posterior;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.additive.model.Values;

/** One simulated continuation of a long season's indices. */
final class IndexFuture {
  private final Phases phases;
  private final float[] last;
  private final int fitted;
  private final double sd;

  /** What each phase has drifted since the fitted cycles, for as many phases as the future has. */
  private final float[] drifts;

  private int reached;

  /** Takes the phases of all rows, later ones too, and a draw for the first so many cells. */
  IndexFuture(Phases phases, int fitted, float[] last, Values values) {
    this.phases = phases;
    this.fitted = fitted;
    this.last = last;
    sd = values.get(AdditiveModel.parameter(phases.term, AdditiveModel.INDEX_DRIFT));
    int ahead = phases.cellOf[phases.cellOf.length - 1] + 1 - fitted;
    drifts = new float[sd == 0 ? 0 : Math.max(0, Math.min(phases.count, ahead))];
    reached = fitted;
  }

  double expected(int t) {
    return last[phases.cellOf[t] % phases.count];
  }

  /** Returns how far row t's index is from that. Rows must come in order. */
  double drift(int t, SplittableRandom random) {
    int cell = phases.cellOf[t];
    if (cell < fitted || drifts.length == 0) {
      return 0;
    }
    for (; reached <= cell; reached++) {
      drifts[reached % phases.count] += (float) (sd * random.nextGaussian());
    }
    return drifts[cell % phases.count];
  }
}
