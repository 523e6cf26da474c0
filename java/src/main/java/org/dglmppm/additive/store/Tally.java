package org.dglmppm.additive.store;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.additive.model.SeasonalIndices;
import org.dglmppm.additive.model.Values;

/** Sums over the draws, kept as the chains run so that a report needs no smoothing. */
public final class Tally {
  private final AdditiveModel model;
  private final int d;
  private final double[] shocks;

  /** For each site that ever broke: the jump of each position, the noise's being that of its sd. */
  private final Map<Integer, double[]> jumps = new HashMap<>();

  private double[] path = {};
  private final double[][] indices;

  /** Each row's Normal noise variance, as its difference from the row before. */
  private double[] noise = {};

  private double count;
  private double pathCount;

  public Tally(AdditiveModel model) {
    this.model = model;
    d = model.layout.dimension();
    shocks = new double[d];
    indices = model.phases.stream().map(one -> new double[one.cells()]).toArray(double[][]::new);
  }

  /** Adds a path that stands for {@code weight} of them, as later ones do in a continued run. */
  public void addPath(double[] drawn, SeasonalIndices drawnIndices, double weight) {
    if (pathCount == 0) {
      path = new double[drawn.length];
    }
    pathCount += weight;
    addTo(path, drawn, weight);
    addIndices(drawnIndices.cells, weight);
  }

  private void addIndices(double[][] more, double weight) {
    for (int season = 0; season < indices.length; season++) {
      addTo(indices[season], more[season], weight);
    }
  }

  /** Adds the rest of a draw likewise. */
  public void add(Values values, Labels labels, int[] sites, double[] drawn, double weight) {
    if (count == 0) {
      noise = new double[model.isNormal() ? model.length() : 0];
    }
    count += weight;
    if (model.isNormal()) {
      noise[0] += weight * values.noiseVariance(1);
    }
    for (int site : sites) {
      double[] sums = jumps.computeIfAbsent(site, key -> new double[d]);
      addJumps(values, labels, site, drawn, weight, sums);
      if (labels.tracks[labels.varianceTrack][site] != 0) {
        double before = values.noiseVariance(labels.scale[site - 1]);
        double after = values.noiseVariance(labels.scale[site]);
        sums[Layout.NOISE] += weight * (Math.sqrt(after) - Math.sqrt(before));
        noise[site] += weight * (after - before);
      }
    }
  }

  private void addJumps(
      Values values, Labels labels, int site, double[] drawn, double weight, double[] sums) {
    for (int track = 0; track < labels.varianceTrack; track++) {
      if (labels.tracks[track][site] != 0) {
        Component term = model.layout.terms().get(track);
        values.shocks(drawn, site, term, shocks);
        for (int j = term.from(); j < term.to(); j++) {
          sums[j] += weight * shocks[j];
        }
      }
    }
  }

  /** Adds another chain's sums to these. */
  public void absorb(Tally other) {
    count += other.count;
    pathCount += other.pathCount;
    addTo(path, other.path, 1);
    addIndices(other.indices, 1);
    addTo(noise, other.noise, 1);
    other.jumps.forEach(
        (site, sums) -> addTo(jumps.computeIfAbsent(site, k -> new double[d]), sums, 1));
  }

  private static void addTo(double[] sums, double[] more, double weight) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += weight * more[i];
    }
  }

  int bytes() {
    int cells = model.phases.stream().mapToInt(Phases::cells).sum();
    return 8 * (path.length + cells + noise.length) + 4 + jumps.size() * (4 + 8 * d);
  }

  /** Writes the means in the form that {@link Means#read} takes. */
  void write(ByteBuffer out) {
    writeMeans(path, pathCount, out);
    for (double[] sums : indices) {
      writeMeans(sums, pathCount, out);
    }
    writeNoise(out);
    out.putInt(jumps.size());
    for (int site : jumps.keySet().stream().sorted().toList()) {
      out.putInt(site);
      writeMeans(jumps.get(site), count, out);
    }
  }

  private static void writeMeans(double[] sums, double count, ByteBuffer out) {
    for (double sum : sums) {
      out.putDouble(sum / count);
    }
  }

  private void writeNoise(ByteBuffer out) {
    double variance = 0;
    for (double step : noise) {
      variance += step / count;
      out.putDouble(Math.max(model.scales.floor(), variance));
    }
  }
}
