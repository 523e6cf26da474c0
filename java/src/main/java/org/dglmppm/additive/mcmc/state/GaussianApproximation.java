package org.dglmppm.additive.mcmc.state;

import org.dglmppm.additive.kalman.PseudoObservations;
import org.dglmppm.additive.kalman.PseudoObservations.Verdict;
import org.dglmppm.additive.model.Response;

/**
 * Laplace's approximation to a family other than the Normal, at the chain's anchors, and how far a
 * path is from it. All that it remembers is keyed by what it depends on.
 */
public final class GaussianApproximation {
  private record Judged(double dispersion, double[] anchors, long content, Verdict verdict) {}

  private final ChainState state;
  private final PseudoObservationCache cache;
  private final Recent<Judged> judged = new Recent<>();
  private Response.Law law;
  private double lawDispersion = Double.NaN;

  GaussianApproximation(ChainState state) {
    this.state = state;
    cache = new PseudoObservationCache(state.model);
  }

  /** Returns the pseudo-observations for a dispersion. They outlast the next call, but no more. */
  public PseudoObservations at(double dispersion) {
    return cache.at(dispersion, state.anchors);
  }

  /** Judges predictors for some rows, at the state's labels and dispersion. */
  public Verdict judge(double[] predictors, int from, int to) {
    return at(state.values.dispersion).judge(law(), predictors, state.labels, from, to);
  }

  /** Judges them for all rows. */
  public Verdict judge(double[] predictors) {
    double dispersion = state.values.dispersion;
    long content = fingerprint(predictors);
    return judged.get(
            one ->
                one.content == content
                    && one.dispersion == dispersion
                    && one.anchors == state.anchors,
            () ->
                new Judged(
                    dispersion, state.anchors, content, judge(predictors, 0, predictors.length)))
        .verdict;
  }

  /** Overwrites each of these predictors with what its row's log error gains over the state's. */
  public void toErrorGains(double[] predictors) {
    PseudoObservations pseudo = at(state.values.dispersion);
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
    for (double predictor : predictors) {
      hash =
          Long.rotateLeft(hash * 0x9E3779B97F4A7C15L, 29) + Double.doubleToRawLongBits(predictor);
    }
    return hash;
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
  public double logOutlierRatio(int t) {
    return state.model.response.logOutlier(t, state.predictors[t])
        - law().logDensity(t, t + 1, state.predictors);
  }

  /** Returns what the state's log-likelihood would gain at another dispersion. */
  public double logGainAt(double dispersion) {
    if (dispersion == state.values.dispersion) {
      return 0;
    }
    Response.Law other = state.model.response.at(dispersion);
    Verdict there =
        at(state.values.dispersion)
            .judge(other, state.predictors, state.labels, 0, state.model.length());
    return there.logLikelihood() - judge(state.predictors).logLikelihood();
  }
}
