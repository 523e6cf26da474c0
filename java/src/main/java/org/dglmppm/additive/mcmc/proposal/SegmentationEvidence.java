package org.dglmppm.additive.mcmc.proposal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToIntFunction;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.kalman.PseudoObservations;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Monitor;

/**
 * Sums over the level's jumps at any parameters, with all else as it is in most chains. Immutable.
 */
public final class SegmentationEvidence {
  public final Monitor monitor;
  private final AdditiveModel model;
  private final Labels labels;
  private final double[] held;
  private final double[] anchors;
  private final int runs;

  /** The coordinate that goes with the labels' changes in the share of structural zeros. */
  private final double zeros;

  /**
   * Follows this many possible starts of a block at a time. The covariates add {@code typicalHeld}
   * to the rows, or if that is null what they now do.
   */
  public SegmentationEvidence(
      List<ChainState> states, double[] typicalHeld, int runs, Monitor monitor) {
    ChainState state = median(states, one -> one.labels.count(one.labels.varianceTrack));
    this.runs = runs;
    this.monitor = monitor;
    model = state.model;
    anchors = state.anchors;
    labels = state.withoutLevelJumps();
    double typical = Math.exp(state.typicalShift());
    zeros = model.hasZeros() ? state.values.coordinates[AdditiveModel.ZEROS] : 0;
    Arrays.setAll(labels.scale, t -> labels.scale[t] / typical);
    takeCommonOutliers(states);
    held = typicalHeld == null ? new double[model.length()] : typicalHeld;
    if (typicalHeld == null) {
      state.holdCovariates(held);
    }
  }

  private static ChainState median(List<ChainState> states, ToIntFunction<ChainState> key) {
    List<ChainState> sorted = new ArrayList<>(states);
    sorted.sort(Comparator.comparingInt(key));
    return sorted.get((sorted.size() - 1) / 2);
  }

  /** One chain's passing outliers would mislead every proposal of the run. */
  private void takeCommonOutliers(List<ChainState> states) {
    int track = labels.outlierTrack;
    for (ChainState state : states) {
      for (int t : state.labels.marked(track)) {
        ChainState middle = median(states, one -> one.labels.tracks[track][t]);
        labels.set(track, t, middle.labels.tracks[track][t]);
      }
    }
  }

  /** Takes coordinates as {@link ChainState#typicalCoordinates} gives them. */
  public RunLengths sum(double[] typical, boolean proposes) {
    Values values = new Values(model, typical).with(AdditiveModel.ZEROS, zeros);
    PseudoObservations pseudo = model.isNormal() ? null : new PseudoObservations(model);
    if (pseudo != null) {
      pseudo.anchor(anchors);
      pseudo.fit(model.response.at(values, labels));
    }
    Frame frame = new Frame(model, labels, Frame.Scope.CORE, held);
    frame.use(values, pseudo);
    return new RunLengths(frame, runs, proposes, monitor);
  }
}
