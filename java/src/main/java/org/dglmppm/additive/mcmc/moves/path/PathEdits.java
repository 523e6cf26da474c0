package org.dglmppm.additive.mcmc.moves.path;

import static org.dglmppm.additive.model.Layout.NOISE;

import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.GaussianApproximation;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.mcmc.Metropolis;

/**
 * Judges a change to some rows' predictors by the true likelihood. Where autocorrelated noise is
 * the only noise, it takes up the change instead.
 */
public final class PathEdits {
  /** What a proposal adds to each row's predictor. A trial spoils it. */
  public final double[] changes;

  private final ChainState state;
  private final AdditiveModel model;
  private final GaussianApproximation approximation;
  private final int stride;

  public PathEdits(Views views) {
    state = views.state;
    approximation = views.approximation;
    changes = views.proposed;
    model = state.model;
    stride = model.layout.dimension();
  }

  /**
   * Proposes the changes to rows {@code from} to {@code to - 1}, at these odds besides the
   * likelihood's. If it returns true they are made, and the caller must bring the terms' paths into
   * line.
   */
  public boolean tryRows(int from, int to, double logOdds, Metropolis rule) {
    boolean absorbed = state.values.ownCorrelation > 0;
    if (approximation != null) {
      for (int t = from; t < to; t++) {
        changes[t] += state.predictors[t];
      }
      double gain =
          approximation.judge(changes, from, to).logLikelihood()
              - approximation.judge(state.predictors, from, to).logLikelihood();
      boolean accepted = rule.accepts(logOdds + gain);
      System.arraycopy(changes, from, state.predictors, from, accepted ? to - from : 0);
      return accepted;
    }
    boolean accepted =
        rule.accepts(logOdds + (absorbed ? logInnovationsGain(from, to) : logErrorsGain(from, to)));
    for (int t = from; accepted && t < to; t++) {
      if (absorbed) {
        state.path[t * stride + NOISE] -= changes[t];
      } else {
        state.predictors[t] += changes[t];
      }
    }
    return accepted;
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
    double[] path = state.path;
    double gain = 0;
    for (int t = from, at = from * stride + NOISE; t <= to && t < changes.length; t++) {
      double rho = state.values.into(t).carry[NOISE];
      double change = (t < to ? changes[t] : 0) - (t > from ? rho * changes[t - 1] : 0);
      double innovation = path[at] - (t > 0 ? rho * path[at - stride] : 0);
      double variance = state.values.innovationAt(t, state.labels);
      gain += change * (innovation - change / 2) / variance;
      at += stride;
    }
    return gain;
  }
}
