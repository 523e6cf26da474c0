package org.dglmppm.additive.mcmc;

import static org.dglmppm.additive.model.Layout.NOISE;

import org.dglmppm.additive.kalman.Sites.Verdict;
import org.dglmppm.additive.model.AdditiveModel;

/**
 * Judges a change to some rows' predictors by the true likelihood. Where autocorrelated noise is
 * the only noise, it takes up the change instead.
 */
final class PathEdits {
  /** What a proposal adds to each row's predictor. A trial spoils it. */
  final double[] changes;

  private final ChainState state;
  private final AdditiveModel model;
  private final StandIns standIns;
  private final int stride;

  /** {@code standIns} is null in the Normal family; {@code changes} is scratch for every row. */
  PathEdits(ChainState state, StandIns standIns, double[] changes) {
    this.state = state;
    this.standIns = standIns;
    this.changes = changes;
    model = state.model;
    stride = model.layout.dimension();
  }

  /**
   * Makes the changes to rows {@code from} to {@code to - 1} if the log-likelihood gains what is
   * needed, and returns whether it did. The labels up to row {@code to} are then kept as they are,
   * and the caller must bring the terms' paths into line.
   */
  boolean tryRows(int from, int to, double needed) {
    return standIns != null ? tryOthers(from, to, needed) : tryNormal(from, to, needed);
  }

  private boolean tryOthers(int from, int to, double needed) {
    for (int t = from; t < to; t++) {
      changes[t] += state.predictors[t];
    }
    Verdict old =
        to - from == changes.length
            ? standIns.verdict()
            : standIns.judge(state.predictors, from, to);
    Verdict verdict = standIns.judge(changes, from, to);
    if (!(needed < verdict.logLikelihood() - old.logLikelihood())) {
      return false;
    }
    System.arraycopy(changes, from, state.predictors, from, to - from);
    standIns.acceptPart(from, Math.min(changes.length, to + 1), old, verdict);
    return true;
  }

  private boolean tryNormal(int from, int to, double needed) {
    boolean absorbed = state.values.ownCorrelation > 0;
    if (!(needed < (absorbed ? logInnovationsGain(from, to) : logErrorsGain(from, to)))) {
      return false;
    }
    for (int t = from; t < to; t++) {
      if (absorbed) {
        state.path[t * stride + NOISE] -= changes[t];
      } else {
        state.predictors[t] += changes[t];
      }
    }
    return true;
  }

  private double logErrorsGain(int from, int to) {
    byte[] outliers = state.labels.tracks[state.labels.outlierTrack];
    double gain = 0;
    for (int t = from; t < to; t++) {
      double error = model.series.y()[t] - state.predictors[t];
      if (!Double.isNaN(error)) {
        double variance = state.values.errorVariance(state.labels.scaleAt(t), outliers[t]);
        gain += changes[t] * (error - changes[t] / 2) * model.rowWeights.precisions()[t] / variance;
      }
    }
    return gain;
  }

  private double logInnovationsGain(int from, int to) {
    double rho = state.values.ownCorrelation;
    double[] path = state.path;
    double gain = 0;
    for (int t = from, at = from * stride + NOISE; t <= to && t < changes.length; t++) {
      double change = (t < to ? changes[t] : 0) - (t > from ? rho * changes[t - 1] : 0);
      double innovation = path[at] - (t > 0 ? rho * path[at - stride] : 0);
      double variance = state.values.innovationAt(t, state.labels);
      gain += change * (innovation - change / 2) / variance;
      at += stride;
    }
    return gain;
  }
}
