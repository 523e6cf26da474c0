package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.kalman.Kalman;
import org.dglmppm.additive.kalman.PathSampler;
import org.dglmppm.additive.kalman.Workspace;
import org.dglmppm.additive.model.Term;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;

/** A chain's state seen through one {@link Frame}, with the tools that work on that frame. */
final class View {
  final ChainState state;
  final Frame frame;
  final Kalman kalman;
  final PathSampler sampler;
  final Sweep sweep;
  private final StandIns standIns;
  private final double[] shocks;

  /** {@code standIns} is null in the Normal family. */
  View(
      ChainState state,
      Frame frame,
      Workspace workspace,
      StandIns standIns,
      SplittableRandom random) {
    this.state = state;
    this.frame = frame;
    this.standIns = standIns;
    shocks = new double[state.model.layout.dimension()];
    kalman = Kalman.of(frame, workspace);
    sampler = new PathSampler(kalman, workspace, random);
    sweep = new Sweep(kalman, random);
  }

  void use(Values values) {
    frame.use(values, standIns == null ? null : standIns.at(values.dispersion));
  }

  /** Returns the log density of the data, and of the jumps of any effects that are held. */
  double logLikelihood(Values values) {
    use(values);
    return kalman.skimLogLikelihood() + logHeldJumps(values);
  }

  /** Held jumps depend on the typical size of a jump in a way that the filter cannot see. */
  double logHeldJumps(Values values) {
    double deviance = 0;
    for (int track = frame.terms.size(); track < state.labels.varianceTrack; track++) {
      Term term = state.model.layout.terms().get(track);
      for (int site : state.labels.marked(track)) {
        double jump = values.jumpVariance(term, state.labels.tracks[track][site]);
        values.shocks(state.path, site, term, shocks);
        for (int j = term.from(); j < term.to(); j++) {
          double variance = jump + values.drift[j];
          deviance += Fast.log(variance) + shocks[j] * shocks[j] / variance;
        }
      }
    }
    return -0.5 * deviance;
  }

  /** Lets the next draw remember the state's path, and returns the log-likelihood. */
  double lift() {
    return sampler.lift(state.path, state.model.layout.dimension());
  }

  /** Makes the path last drawn, with these predictors, the state's. */
  void keepPath(double[] predictors) {
    int stride = state.model.layout.dimension();
    double[] drawn = sampler.path();
    if (frame.d == stride) {
      System.arraycopy(drawn, 0, state.path, 0, state.path.length);
    } else {
      for (int j = 0; j < frame.d; j++) {
        for (int t = 0; t < predictors.length; t++) {
          state.path[t * stride + j] = drawn[t * frame.d + j];
        }
      }
    }
    System.arraycopy(predictors, 0, state.predictors, 0, predictors.length);
  }
}
