package org.dglmppm.additive.mcmc;

import org.dglmppm.additive.kalman.Sites;
import org.dglmppm.additive.kalman.Sites.Verdict;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Response;

/**
 * What a chain outside the Normal family needs to judge a proposal: its sites, and the labels and
 * verdict of the state last accepted.
 */
final class StandIns {
  private final ChainState state;
  private final SiteShelf shelf;

  /** The labels as they were before the current proposal. */
  private final Labels accepted;

  /** Those of the accepted dispersion, which survive a rejected proposal. */
  private Sites current;

  private double currentDispersion;
  private Response.Law law;
  private double lawDispersion = Double.NaN;

  /** Null until asked for. */
  private Verdict verdict;

  StandIns(ChainState state) {
    this.state = state;
    accepted = new Labels(state.model);
    shelf = new SiteShelf(state.model);
    reanchor();
  }

  /** Follows a change of the state's anchors. */
  void reanchor() {
    shelf.anchor(state.anchors);
    current = null;
    currentDispersion = Double.NaN;
    accept(0, state.model.length(), null);
  }

  Sites at(double dispersion) {
    return dispersion == currentDispersion ? current : shelf.at(dispersion, current);
  }

  /** Judges predictors for some rows, at the state's labels and dispersion. */
  Verdict judge(double[] predictors, int from, int to) {
    return at(state.values.dispersion).judge(law(), predictors, state.labels, from, to);
  }

  private Response.Law law() {
    double dispersion = state.values.dispersion;
    if (dispersion != lawDispersion) {
      law = state.model.response.at(dispersion);
      lawDispersion = dispersion;
    }
    return law;
  }

  /** Returns the log of a row's true likelihood as an outlier over that as none. */
  double logOutlierRatio(int t) {
    return state.model.response.logOutlier(t, state.predictors[t])
        - law().logDensity(t, t + 1, state.predictors);
  }

  /** Makes a row an outlier or none, outside any proposal. */
  void setOutlier(int t, boolean outlier) {
    Labels labels = state.labels;
    if (outlier == (labels.tracks[labels.outlierTrack][t] == 0)) {
      Verdict before = judge(state.predictors, t, t + 1);
      labels.set(labels.outlierTrack, t, outlier ? 1 : 0);
      acceptPart(t, t + 1, before, judge(state.predictors, t, t + 1));
    }
  }

  /** Returns the verdict on the whole state, between proposals. */
  Verdict verdict() {
    if (verdict == null) {
      verdict = judge(state.predictors, 0, state.model.length());
    }
    return verdict;
  }

  /** Keeps the state's dispersion, its labels in these rows, and its verdict unless it is null. */
  void accept(int from, int to, Verdict whole) {
    accepted.copy(state.labels, from, to);
    current = at(state.values.dispersion);
    currentDispersion = state.values.dispersion;
    verdict = whole;
  }

  /** Returns what the accepted state's log-likelihood would gain at another dispersion. */
  double logGainAt(double dispersion) {
    if (dispersion == currentDispersion) {
      return 0;
    }
    Response.Law other = state.model.response.at(dispersion);
    return current
            .judge(other, state.predictors, state.labels, 0, state.model.length())
            .logLikelihood()
        - verdict().logLikelihood();
  }

  /** Follows a change of the dispersion outside any proposal. */
  void acceptDispersion() {
    if (state.values.dispersion != currentDispersion) {
      accept(0, 0, null);
    }
  }

  /** Keeps a change to some rows, which had one verdict and now have the other. */
  void acceptPart(int from, int to, Verdict before, Verdict after) {
    accepted.copy(state.labels, from, to);
    if (verdict != null) {
      verdict =
          new Verdict(
              verdict.logLikelihood() - before.logLikelihood() + after.logLikelihood(),
              verdict.logError() - before.logError() + after.logError());
    }
  }

  /** Follows a change of the jumps' classes outside any proposal. */
  void acceptClasses() {
    accept(0, state.model.length(), verdict);
  }

  /** Puts back the labels of these rows. */
  void reject(int from, int to) {
    state.labels.copy(accepted, from, to);
  }
}
