package org.dglmppm.additive.store;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.additive.model.Response;
import org.dglmppm.additive.model.SeasonalIndices;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;

/** Sums over the draws, kept as the chains run so that a report needs no smoothing. */
public final class Tally {
  /** Structural zeros that are rarer than this are reported as outliers. */
  private static final double RARE = 0.05;

  private final AdditiveModel model;
  private final double[] rareZeros;
  private final int d;
  private final double[] shocks;

  /** For each site that ever broke: the jump of each position, as in {@link Means#jumps}. */
  private final Map<Integer, double[]> jumps = new HashMap<>();

  private double[] path = {};
  private final double[][] indices;

  /** Each row's {@link Means#noise}, as its difference from the row before. */
  private double[] noise = {};

  private double count;
  private double pathCount;

  public Tally(AdditiveModel model) {
    this.model = model;
    d = model.layout.dimension();
    shocks = new double[d];
    rareZeros = new double[model.hasZeros() ? model.length() : 0];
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
      noise = new double[Means.hasNoise(model) ? model.length() : 0];
    }
    count += weight;
    if (noise.length > 0) {
      noise[0] += weight * noiseAt(values, 1);
    }
    for (int site : sites) {
      double[] sums = jumps.computeIfAbsent(site, key -> new double[d]);
      addJumps(values, labels, site, drawn, weight, sums);
      if (labels.tracks[labels.varianceTrack][site] != 0) {
        double before = labels.scale[site - 1];
        double after = labels.scale[site];
        sums[Layout.NOISE] += weight * (jumping(values, after) - jumping(values, before));
        noise[site] += weight * (noiseAt(values, after) - noiseAt(values, before));
      }
    }
  }

  private double noiseAt(Values values, double scale) {
    return model.isNormal() ? values.noiseVariance(scale) : values.zeroShare(scale);
  }

  private double jumping(Values values, double scale) {
    return model.isNormal() ? Math.sqrt(values.noiseVariance(scale)) : values.logCounted(scale);
  }

  /** Adds, with a path, each zero's chance of being a structural one where those are rare. */
  public void addRareZeros(Values values, Labels labels, double[] predictors, double weight) {
    Response.Law law = values.zeroOdds > 0 ? model.response.at(values, labels) : null;
    for (int t = 0; law != null && t < rareZeros.length; t++) {
      double share = values.zeroShare(labels.scaleAt(t));
      if (model.response.isZero(t) && share < RARE && labels.tracks[labels.outlierTrack][t] == 0) {
        rareZeros[t] += weight * share * Fast.exp(-law.logKernel(t, predictors[t]));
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
    addTo(rareZeros, other.rareZeros, 1);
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
    return 8 * (path.length + cells + rareZeros.length + noise.length)
        + 4
        + jumps.size() * (4 + 8 * d);
  }

  /** Writes the means in the form that {@link Means#read} takes. */
  void write(ByteBuffer out) {
    writeMeans(path, pathCount, out);
    for (double[] sums : indices) {
      writeMeans(sums, pathCount, out);
    }
    writeMeans(rareZeros, pathCount, out);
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
      out.putDouble(Math.max(model.isNormal() ? model.scales.floor() : 0, variance));
    }
  }
}
