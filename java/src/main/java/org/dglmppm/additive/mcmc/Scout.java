package org.dglmppm.additive.mcmc;

import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.kalman.Sites;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Monitor;

/** Sums over the level's jumps at any parameters, with all else as it is in one chain. */
final class Scout {
  private final Frame frame;
  private final Sites sites;
  private final int runs;
  private final Monitor monitor;

  /**
   * Follows this many possible starts of a block at a time. The covariates add {@code typicalHeld}
   * to the rows, or if that is null what they now do.
   */
  Scout(ChainState state, double[] typicalHeld, int runs, Monitor monitor) {
    this.runs = runs;
    this.monitor = monitor;
    AdditiveModel model = state.model;
    Labels labels = new Labels(model);
    labels.copy(state.labels, 0, model.length());
    for (int site : labels.marked(0)) {
      labels.set(0, site, 0);
    }
    double[] held = new double[model.length()];
    state.holdCovariates(held);
    held = typicalHeld == null ? held : typicalHeld;
    frame = new Frame(model, labels, Frame.Scope.CORE, held);
    sites = model.isNormal() ? null : new Sites(model);
    if (sites != null) {
      sites.anchor(state.anchors);
    }
  }

  /** Whether a model has a level that can jump. */
  static boolean applies(AdditiveModel model) {
    return model.layout.termAt(Layout.LEVEL) == 0
        && model.layout.terms().get(0).share() > 0
        && !model.isOff(AdditiveModel.RATE);
  }

  RunLengths sum(Values values, boolean proposes) {
    if (sites != null) {
      sites.fit(values.dispersion);
    }
    frame.use(values, sites);
    return new RunLengths(frame, runs, proposes, monitor);
  }
}
