package org.dglmppm.additive.mcmc.state;

import org.dglmppm.additive.kalman.PseudoObservations;
import org.dglmppm.additive.kalman.PseudoObservations.Verdict;
import org.dglmppm.additive.model.Response;
import org.dglmppm.additive.model.Values;

/**
 * Laplace's approximation to a family other than the Normal, at the chain's anchors, and how far a
 * path is from it. All that it remembers is keyed by what it depends on.
 */
public final class GaussianApproximation {
  private record Judged(Values values, double[] anchors, long content, Verdict verdict) {}

  private final ChainState state;
  private final PseudoObservationCache cache;
  private final Recent<Judged> judged = new Recent<>();
  private Response.Law law;
  private Values lawValues;

  GaussianApproximation(ChainState state) {
    this.state = state;
    cache = new PseudoObservationCache(state.model);
  }

  /** Returns the pseudo-observations at some values. They outlast the next call, but no more. */
  public PseudoObservations at(Values values) {
    return cache.at(values, state.labels, state.anchors);
  }

  /** Judges predictors for some rows, at the state's labels and values. */
  public Verdict judge(double[] predictors, int from, int to) {
    return at(state.values).judge(law(), predictors, state.labels, from, to);
  }

  /** Judges them for all rows. */
  public Verdict judge(double[] predictors) {
    Values values = state.values;
    long content = fingerprint(predictors);
    return judged.get(
            one ->
                one.content == content
                    && one.values.observesLike(values)
                    && one.anchors == state.anchors,
            () ->
                new Judged(values, state.anchors, content, judge(predictors, 0, predictors.length)))
        .verdict;
  }

  /** Overwrites each of these predictors with what its row's log error gains over the state's. */
  public void toErrorGains(double[] predictors) {
    PseudoObservations pseudo = at(state.values);
    for (int t = 0; t < predictors.length; t++) {
      predictors[t] =
          predictors[t] == state.predictors[t]
              ? 0
              : pseudo.logError(law(), predictors, state.labels, t)
                  - pseudo.logError(law(), state.predictors, state.labels, t);
    }
  }

  private long fingerprint(double[] predictors) {
    long hash = state.labels.fingerprint(state.labels.outlierTrack);
    hash ^= state.values.zeroOdds > 0 ? state.labels.scaleFingerprint() : 0;
    for (double predictor : predictors) {
      hash =
          Long.rotateLeft(hash * 0x9E3779B97F4A7C15L, 29) + Double.doubleToRawLongBits(predictor);
    }
    return hash;
  }

  private Response.Law law() {
    if (lawValues == null || !lawValues.observesLike(state.values)) {
      law = state.model.response.at(state.values, state.labels);
      lawValues = state.values;
    }
    return law;
  }

  /** Returns the log of a row's true likelihood as an outlier over that as none. */
  public double logOutlierRatio(int t) {
    return state.model.response.logOutlier(t, state.predictors[t])
        - law().logDensity(t, t + 1, state.predictors);
  }

  /** Returns what the state's log-likelihood would gain at other values and predictors. */
  public double logGainAt(Values values, double[] predictors) {
    if (values.observesLike(state.values) && predictors == state.predictors) {
      return 0;
    }
    Response.Law other = state.model.response.at(values, state.labels);
    Verdict there =
        at(state.values).judge(other, predictors, state.labels, 0, state.model.length());
    return there.logLikelihood() - judge(state.predictors).logLikelihood();
  }
}
