package org.dglmppm.additive.mcmc;

import org.dglmppm.additive.kalman.Sites;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;

/**
 * The sites of a chain outside the Normal family: those of its current dispersion, which survive a
 * rejected proposal, and spare ones for any other.
 */
final class StandIns {
  private final ChainState state;

  /** The labels as they were before the current proposal. */
  private final Labels accepted;

  private Sites current;
  private Sites spare;

  StandIns(ChainState state) {
    this.state = state;
    accepted = new Labels(state.model);
    current = new Sites(state.model);
    spare =
        state.model.prior(AdditiveModel.DISPERSION).isSampled() ? new Sites(state.model) : current;
    reanchor();
  }

  /** Follows a change of the state's anchors, or of its labels outside any proposal. */
  void reanchor() {
    current.anchor(state.anchors);
    spare.anchorLike(current);
    current.fit(state.values.dispersion);
    accepted.copy(state.labels, 0, state.model.length());
  }

  Sites at(double dispersion) {
    Sites sites = current.isFor(dispersion) ? current : spare;
    sites.fit(dispersion);
    return sites;
  }

  /** Returns the log ratio of the true likelihood to the stand-ins', at the state's labels. */
  double logError(double[] predictors, int from, int to) {
    byte[] outliers = state.labels.tracks[state.labels.outlierTrack];
    return at(state.values.dispersion).logError(predictors, outliers, from, to);
  }

  /** Keeps the state's dispersion, and its labels in these rows. */
  void accept(int from, int to) {
    accepted.copy(state.labels, from, to);
    if (at(state.values.dispersion) != current) {
      Sites old = current;
      current = spare;
      spare = old;
    }
  }

  /** Puts back the labels of these rows. */
  void reject(int from, int to) {
    state.labels.copy(accepted, from, to);
  }
}
