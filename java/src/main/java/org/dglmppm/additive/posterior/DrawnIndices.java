package org.dglmppm.additive.posterior;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.SeasonalIndices;
import org.dglmppm.additive.store.DrawCodec;

/**
 * The seasonal indices that go with one stored draw. It keeps only its last cycle, so the earlier
 * ones differ from that as their posterior means do, which is exact if they do not drift.
 */
final class DrawnIndices {
  final SeasonalIndices indices;
  final SeasonalIndices means;

  DrawnIndices(AdditiveModel model, SeasonalIndices means) {
    this.means = means;
    indices = new SeasonalIndices(model);
  }

  void use(DrawCodec.Draw draw) {
    for (int season = 0; season < means.cells.length; season++) {
      float[] last = draw.indices()[season];
      double[] mean = means.cells[season];
      double[] changes = indices.cells[season].clone();
      for (int cell = 0; cell < changes.length; cell++) {
        int phase = cell % last.length;
        changes[cell] =
            mean[cell] + last[phase] - mean[mean.length - last.length + phase] - changes[cell];
      }
      indices.add(season, changes);
    }
  }
}
