package org.dglmppm.additive.store;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.additive.model.SeasonalIndices;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Require;
import org.dglmppm.partition.PartitionCodec;

/**
 * The stored form of what a draw has besides its partition, in this order:
 *
 * <ol>
 *   <li>the sampled parameters' coordinates, and the last row's state, as doubles;
 *   <li>each long season's indices in its last cycle, as floats;
 *   <li>for each break a byte: the class, if only the first track jumps; or else minus the number
 *       of tracks, followed by the track and class of each, and after the variance's track by the
 *       new scale as a double;
 *   <li>the outliers' rows, counted from 1, as a partition of n + 1 rows, and then their classes.
 * </ol>
 */
public final class DrawCodec {
  /**
   * One draw, read back.
   *
   * @param sites the rows that follow its breaks
   * @param last the state at the last row
   * @param indices by long season, those of its last cycle
   * @param lastScale that row's noise variance over the first's
   * @param outliers the rows that are outliers
   * @param largestOutlier the largest of their classes, and at least 1
   */
  public record Draw(
      Values values,
      int[] sites,
      double[] last,
      float[][] indices,
      double lastScale,
      int[] outliers,
      int largestOutlier) {}

  private DrawCodec() {}

  public static byte[] encode(
      AdditiveModel model,
      Values values,
      Labels labels,
      int[] sites,
      double[] path,
      SeasonalIndices indices) {
    int d = model.layout.dimension();
    int[] outliers = labels.marked(labels.outlierTrack);
    int jumps = 0;
    for (int site : sites) {
      jumps += labels.jumps[site];
    }
    ByteBuffer out =
        ByteBuffer.allocate(
            fixedBytes(model)
                + 8 * labels.count(labels.varianceTrack)
                + 3 * jumps
                + 9 * (outliers.length + 1));
    for (int parameter : model.sampled) {
      out.putDouble(values.coordinates[parameter]);
    }
    for (int j = path.length - d; j < path.length; j++) {
      out.putDouble(path[j]);
    }
    for (int season = 0; season < indices.cells.length; season++) {
      double[] cells = indices.cells[season];
      for (int cell = cells.length - model.phases.get(season).count; cell < cells.length; cell++) {
        out.putFloat((float) cells[cell]);
      }
    }
    for (int site : sites) {
      writeBreak(labels, site, out);
    }
    int[] rows = outliers.clone();
    Arrays.setAll(rows, i -> outliers[i] + 1);
    out.put(PartitionCodec.encode(rows, model.length() + 1));
    for (int row : outliers) {
      out.put(labels.tracks[labels.outlierTrack][row]);
    }
    return Arrays.copyOf(out.array(), out.position());
  }

  /** Returns the length of the part that comes before the breaks. */
  public static int fixedBytes(AdditiveModel model) {
    int bytes = Double.BYTES * (model.sampled.length + model.layout.dimension());
    for (Phases phases : model.phases) {
      bytes += Float.BYTES * phases.count;
    }
    return bytes;
  }

  private static void writeBreak(Labels labels, int site, ByteBuffer out) {
    if (labels.jumps[site] == 1 && labels.tracks[0][site] != 0) {
      out.put(labels.tracks[0][site]);
      return;
    }
    out.put((byte) -labels.jumps[site]);
    for (int track = 0; track <= labels.varianceTrack; track++) {
      if (labels.tracks[track][site] != 0) {
        out.put((byte) track).put(labels.tracks[track][site]);
        if (track == labels.varianceTrack) {
          out.putDouble(labels.scale[site]);
        }
      }
    }
  }

  /** Reads the next draw, whose breaks are known, for the rows of its outliers alone. */
  static int[] decodeOutliers(AdditiveModel model, ByteBuffer in, int[] sites) {
    in.position(in.position() + fixedBytes(model));
    for (int site : sites) {
      readBreak(model, in, site, 1, null);
    }
    int[] outliers = PartitionCodec.decode(in, model.length() + 1);
    for (int i = 0; i < outliers.length; i++) {
      outliers[i]--;
    }
    in.position(in.position() + outliers.length);
    return outliers;
  }

  /** Reads the next draw, whose breaks are known, and fills {@code labels} unless they are null. */
  static Draw decode(AdditiveModel model, ByteBuffer in, int[] sites, Labels labels) {
    double[] coordinates = new double[model.parameters()];
    for (int parameter : model.sampled) {
      coordinates[parameter] = in.getDouble();
    }
    double[] last = new double[model.layout.dimension()];
    Arrays.setAll(last, j -> in.getDouble());
    float[][] indices = new float[model.phases.size()][];
    for (int season = 0; season < indices.length; season++) {
      indices[season] = new float[model.phases.get(season).count];
      in.asFloatBuffer().get(indices[season]);
      in.position(in.position() + Float.BYTES * indices[season].length);
    }
    if (labels != null) {
      labels.clear();
    }
    double scale = 1;
    for (int i = 0; i < sites.length; i++) {
      scale = readBreak(model, in, sites[i], scale, labels);
      if (labels != null && scale != 1) {
        int end = i + 1 < sites.length ? sites[i + 1] : model.length();
        Arrays.fill(labels.scale, sites[i], end, scale);
      }
    }
    int[] outliers = PartitionCodec.decode(in, model.length() + 1);
    int largest = 1;
    for (int i = 0; i < outliers.length; i++) {
      int size = in.get();
      mark(model, labels, model.layout.terms().size() + 1, --outliers[i], size);
      largest = Math.max(largest, size);
    }
    return new Draw(new Values(model, coordinates), sites, last, indices, scale, outliers, largest);
  }

  /** Returns the noise's scale after the break. */
  private static double readBreak(
      AdditiveModel model, ByteBuffer in, int site, double before, Labels labels) {
    int code = in.get();
    if (code >= 0) {
      mark(model, labels, 0, site, code);
    }
    double scale = before;
    for (int i = 0; i < -code; i++) {
      int track = in.get();
      mark(model, labels, track, site, in.get());
      scale = track == model.layout.terms().size() ? in.getDouble() : scale;
    }
    return scale;
  }

  private static void mark(AdditiveModel model, Labels labels, int track, int t, int size) {
    if (labels != null) {
      Require.that(
          size >= 1 && size <= LabelPrior.sizes(model, track).classes(), AdditiveDraws.DAMAGED);
      labels.set(track, t, size);
    }
  }
}
