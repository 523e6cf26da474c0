package org.dglmppm.additive.store;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.SeasonalIndices;
import org.dglmppm.numeric.Require;

/**
 * Posterior means along the series.
 *
 * @param path the state at each row
 * @param noise each row's Normal noise variance; empty in other families
 * @param sites the sites that ever broke, in order
 * @param jumps for each of those, each position's jump, counting 0 for draws without one
 */
public record Means(
    double[] path, SeasonalIndices indices, double[] noise, int[] sites, double[] jumps) {
  static Means read(AdditiveModel model, ByteBuffer in) {
    int d = model.layout.dimension();
    double[] path = new double[model.length() * d];
    double[] noise = new double[model.isNormal() ? model.length() : 0];
    Arrays.setAll(path, i -> in.getDouble());
    SeasonalIndices indices = new SeasonalIndices(model);
    for (int season = 0; season < indices.cells.length; season++) {
      double[] cells = new double[indices.cells[season].length];
      Arrays.setAll(cells, i -> in.getDouble());
      indices.add(season, cells);
    }
    Arrays.setAll(noise, i -> in.getDouble());
    int count = in.getInt();
    Require.that(count >= 0 && count < model.length(), AdditiveDraws.DAMAGED);
    int[] sites = new int[count];
    double[] jumps = new double[count * d];
    for (int i = 0; i < count; i++) {
      sites[i] = in.getInt();
      for (int j = 0; j < d; j++) {
        jumps[i * d + j] = in.getDouble();
      }
    }
    return new Means(path, indices, noise, sites, jumps);
  }

  /** Returns the sum of the mean jumps of each of d positions, over these sites inclusive. */
  public double[] jumpsWithin(int lower, int upper, int d) {
    double[] sums = new double[d];
    int first = Arrays.binarySearch(sites, lower);
    for (int i = first < 0 ? -first - 1 : first; i < sites.length && sites[i] <= upper; i++) {
      for (int j = 0; j < d; j++) {
        sums[j] += jumps[i * d + j];
      }
    }
    return sums;
  }
}
