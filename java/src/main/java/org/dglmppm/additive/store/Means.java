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
 * @param rareZeros each row's chance of being a rare structural zero; empty if there are none
 * @param noise each row's Normal noise variance, or share of structural zeros; otherwise empty
 * @param sites the sites that ever broke, in order
 * @param jumps for each of those, each position's jump, counting 0 for draws without one. The
 *     noise's is that of its sd, or of the log of the share that are no structural zeros.
 */
public record Means(
    double[] path,
    SeasonalIndices indices,
    double[] rareZeros,
    double[] noise,
    int[] sites,
    double[] jumps) {
  static boolean hasNoise(AdditiveModel model) {
    return model.isNormal() || model.hasZeros();
  }

  /** Returns row t's share of structural zeros. */
  public double zeroShare(int t) {
    return rareZeros.length == 0 ? 0 : noise[t];
  }

  static Means read(AdditiveModel model, ByteBuffer in) {
    int d = model.layout.dimension();
    double[] path = new double[model.length() * d];
    double[] noise = new double[hasNoise(model) ? model.length() : 0];
    Arrays.setAll(path, i -> in.getDouble());
    SeasonalIndices indices = new SeasonalIndices(model);
    for (int season = 0; season < indices.cells.length; season++) {
      double[] cells = new double[indices.cells[season].length];
      Arrays.setAll(cells, i -> in.getDouble());
      indices.add(season, cells);
    }
    double[] rareZeros = new double[model.hasZeros() ? model.length() : 0];
    Arrays.setAll(rareZeros, i -> in.getDouble());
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
    return new Means(path, indices, rareZeros, noise, sites, jumps);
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
