package org.dglmppm.additive.store;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Values;
import org.dglmppm.model.Draws;

/**
 * The columns that every fit's draws have. Its discount and drift are the shares of information
 * about the predictor that survive a typical break and a step, at the end of a typical block.
 */
public final class SummaryColumns {
  private SummaryColumns() {}

  /** Returns the values indexed by the constants of {@link Draws}. */
  public static double[] columns(AdditiveModel model, Values values, Labels labels, int[] sites) {
    int n = model.length();
    double dispersion =
        model.base().family().shownDispersion(values.dispersion, values.get(AdditiveModel.POWER));
    double noise = model.scales.noise() * model.scales.noise();
    if (model.isNormal()) {
      noise = 0;
      for (int i = 0; i <= sites.length; i++) {
        int from = i == 0 ? 0 : sites[i - 1];
        int to = i == sites.length ? n : sites[i];
        noise += values.noiseVariance(labels.scaleAt(from)) * ((double) (to - from) / n);
      }
      dispersion = labels.count(labels.varianceTrack) == 0 ? values.noiseVariance(1) : noise;
    }
    noise /= model.isNormal() ? model.observationsPerStep : 1;
    double step = 0;
    for (int j = 0; j < values.drift.length; j++) {
      // A drifting slope shortens the filter's memory as this much drift in the level would.
      boolean isSlope = j == Layout.SLOPE && model.layout.hasSlope();
      step += isSlope ? 2 * Math.sqrt(values.drift[j] * noise) : values.drift[j];
    }
    double steady = step == 0 ? 0 : 2 * noise / (1 + Math.sqrt(1 + 4 * noise / step));
    double known = Math.max(steady, noise * (sites.length + 1) / model.steps.count());
    double[] columns = new double[Draws.PARAMETERS];
    columns[Draws.RATE] = values.get(AdditiveModel.RATE);
    columns[Draws.DISCOUNT] = known / (known + values.jump() * values.jump());
    columns[Draws.DRIFT] = known / (known + step);
    columns[Draws.DISPERSION] = dispersion;
    return columns;
  }
}
