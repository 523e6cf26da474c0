package org.dglmppm.additive.mcmc.state;

import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.kalman.Kalman;
import org.dglmppm.additive.kalman.PathSampler;
import org.dglmppm.additive.kalman.Workspace;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;

/** A chain's state seen through one {@link Frame}, with the tools that work on that frame. */
public final class View {
  private record Filtered(
      Values values, long labels, long edition, double[] anchors, double logLikelihood) {}

  public final ChainState state;
  public final Frame frame;
  public final Kalman kalman;
  public final PathSampler sampler;
  public final Block block;
  private final GaussianApproximation approximation;
  private final double[] shocks;
  private final Recent<Filtered> filtered = new Recent<>();

  /** {@code approximation} is null in the Normal family. */
  View(
      ChainState state,
      Frame frame,
      Workspace workspace,
      GaussianApproximation approximation,
      SplittableRandom random) {
    this.state = state;
    this.frame = frame;
    this.approximation = approximation;
    shocks = new double[state.model.layout.dimension()];
    kalman = Kalman.of(frame, workspace);
    sampler = new PathSampler(kalman, workspace, random);
    block = new Block(kalman);
  }

  public void use(Values values) {
    frame.use(values, approximation == null ? null : approximation.at(values));
  }

  /** Returns the log density of the data, and of the jumps of any effects that are held. */
  public double logLikelihood(Values values) {
    return logLikelihoodOfRows(values) + logHeldJumps(values);
  }

  double logLikelihoodOfRows(Values values) {
    use(values);
    return recall(kalman::skimLogLikelihood);
  }

  private double recall(DoubleSupplier work) {
    Values values = frame.values();
    long labels = state.labels.fingerprint();
    long edition = state.indices.edition() + state.imputations;
    return filtered.get(
            one ->
                one.labels == labels
                    && one.edition == edition
                    && one.anchors == state.anchors
                    && one.values.filtersLike(values),
            () -> new Filtered(values, labels, edition, state.anchors, work.getAsDouble()))
        .logLikelihood;
  }

  /** Forgets the likelihoods found, as the held part of the predictors has moved. */
  void forget() {
    filtered.clear();
  }

  /** Draws a path at the values in use, and writes its predictors; see {@link PathSampler#draw}. */
  public void draw(double memory, double[] predictors) {
    double logLikelihood = sampler.draw(0, predictors.length, frame.start(), memory, predictors);
    recall(() -> logLikelihood + frame.logConstant());
  }

  /** Held jumps depend on the typical size of a jump in a way that the filter cannot see. */
  private double logHeldJumps(Values values) {
    double deviance = 0;
    for (int track = frame.terms.size(); track < state.labels.varianceTrack; track++) {
      Component term = state.model.layout.terms().get(track);
      for (int site : state.labels.marked(track)) {
        double jump = values.jumpVariance(term, state.labels.tracks[track][site]);
        values.shocks(state.path, site, term, shocks);
        for (int j = term.from(); j < term.to(); j++) {
          double variance = jump + values.into(site).noise[j];
          deviance += Fast.log(variance) + shocks[j] * shocks[j] / variance;
        }
      }
    }
    return -0.5 * deviance;
  }

  /** Lets the next draw remember the state's path. */
  public void lift() {
    double logLikelihood = sampler.lift(state.path, state.model.layout.dimension());
    recall(() -> logLikelihood);
  }

  /** Makes the path last drawn, with these predictors, the state's. */
  public void keepPath(double[] predictors) {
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
