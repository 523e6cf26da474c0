package org.dglmppm.sequential;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.dglmppm.filter.Series;
import org.dglmppm.model.Cloud;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.partition.BreakList;
import org.dglmppm.partition.PartitionCodec;

/**
 * A particle filter as one array of constant length: a header, the first {@link #MEMORY} rows, and
 * the particles. It holds no generator, since each step's stream follows from the seed and the
 * step.
 */
public final class OnlineState {
  /** Parameter moves are exact for this many first rows, which the state keeps. */
  static final int MEMORY = 100;

  private static final int FORMAT = 1;
  private static final int HEADER = 8;
  private static final int BITS_PER_WORD = 50;
  private static final int WORDS = MEMORY / BITS_PER_WORD;
  private static final int PARTICLE_FIELDS = 3 + Model.PARAMETERS + WORDS;

  private final Model model;
  private final Series rows;
  private final ParticleFilter filter;

  /**
   * Opens a stored state, or starts one if {@code stored} is empty, to take the model's rows.
   *
   * @param particles used only when starting
   * @param seed used only when starting; at most 2^53 in size
   */
  public OnlineState(Model model, double[] stored, int particles, long seed, Monitor monitor) {
    this.model = model;
    boolean fresh = stored.length == 0;
    Require.that(
        fresh || (stored.length > HEADER && stored[0] == FORMAT),
        "the online state is damaged or from a newer version");
    int capacity = fresh ? particles : (int) stored[1];
    Require.that(
        fresh
            || (capacity > 0
                && stored.length == length(capacity)
                && stored[3] >= 1
                && stored[4] >= 1
                && stored[4] <= capacity),
        "the online state is damaged or belongs to another model");
    int steps = fresh ? 0 : (int) stored[3];
    rows = join(stored, Math.min(steps, MEMORY));
    filter =
        new ParticleFilter(
            model.on(rows), capacity, MEMORY, fresh ? seed : (long) stored[2], monitor);
    if (!fresh) {
      filter.steps = steps;
      filter.cloud.size = (int) stored[4];
      filter.logMass = stored[5];
      filter.refresher.lastStep = (int) stored[6];
      filter.refresher.rowsRevisited = stored[7];
      readParticles(stored);
    }
  }

  public ParticleFilter filter() {
    return filter;
  }

  /** Absorbs a row of the model, the one after the last, and returns its log predictive density. */
  public double advance(int row) {
    filter.propagate();
    return filter.absorb(rows.length() - model.length() + row);
  }

  public double[] store() {
    double[] header = {
      FORMAT,
      filter.capacity,
      (double) filter.seed,
      filter.steps,
      filter.cloud.size,
      filter.logMass,
      filter.refresher.lastStep,
      filter.refresher.rowsRevisited
    };
    double[] stored = Arrays.copyOf(header, (int) length(filter.capacity));
    int at = HEADER;
    double[][] parts = parts(rows);
    for (int part = 0; part < parts.length; part++) {
      System.arraycopy(
          parts[part], 0, stored, at, Math.min(parts[part].length, MEMORY * width(part)));
      at += MEMORY * width(part);
    }
    writeParticles(stored);
    return stored;
  }

  private static double[][] parts(Series series) {
    return new double[][] {series.y(), series.x(), series.offset(), series.trials()};
  }

  /** Returns the numbers a row has in one part of the series. */
  private int width(int part) {
    return parts(model.series())[part].length / model.length();
  }

  private int firstParticle() {
    return HEADER + MEMORY * IntStream.range(0, 4).map(this::width).sum();
  }

  private long length(int capacity) {
    return firstParticle() + (long) capacity * (PARTICLE_FIELDS + model.newFilter().size());
  }

  /** Puts the remembered rows before the model's. */
  private Series join(double[] stored, int remembered) {
    double[][] parts = parts(model.series());
    int at = HEADER;
    for (int part = 0; part < parts.length && remembered > 0; part++) {
      int old = remembered * width(part);
      double[] joined = new double[old + parts[part].length];
      System.arraycopy(stored, at, joined, 0, old);
      System.arraycopy(parts[part], 0, joined, old, parts[part].length);
      parts[part] = joined;
      at += MEMORY * width(part);
    }
    return new Series(parts[0], parts[1], parts[2], parts[3]);
  }

  private void writeParticles(double[] stored) {
    Cloud cloud = filter.cloud;
    boolean[] breaks = new boolean[MEMORY];
    int at = firstParticle();
    for (int i = 0; i < cloud.size; i++, at += PARTICLE_FIELDS + cloud.stateSize) {
      stored[at] = cloud.weights[i];
      stored[at + 1] = cloud.ages[i];
      stored[at + 2] = cloud.counts[i];
      System.arraycopy(cloud.coordinates[i], 0, stored, at + 3, Model.PARAMETERS);
      if (filter.steps < MEMORY) {
        BreakList.mark(cloud.histories[i], breaks, true);
        for (int site : PartitionCodec.sites(breaks)) {
          stored[at + PARTICLE_FIELDS - WORDS + site / BITS_PER_WORD] +=
              (double) (1L << (site % BITS_PER_WORD));
        }
        BreakList.mark(cloud.histories[i], breaks, false);
      }
      System.arraycopy(
          cloud.states, i * cloud.stateSize, stored, at + PARTICLE_FIELDS, cloud.stateSize);
    }
  }

  private void readParticles(double[] stored) {
    Cloud cloud = filter.cloud;
    int at = firstParticle();
    for (int i = 0; i < cloud.size; i++, at += PARTICLE_FIELDS + cloud.stateSize) {
      cloud.weights[i] = stored[at];
      cloud.ages[i] = (int) stored[at + 1];
      cloud.counts[i] = (int) stored[at + 2];
      cloud.coordinates[i] = Arrays.copyOfRange(stored, at + 3, at + 3 + Model.PARAMETERS);
      cloud.values[i] = model.values(cloud.coordinates[i]);
      for (int word = 0; word < WORDS; word++) {
        for (long bits = (long) stored[at + PARTICLE_FIELDS - WORDS + word];
            bits != 0;
            bits &= bits - 1) {
          cloud.histories[i] =
              new BreakList(
                  word * BITS_PER_WORD + Long.numberOfTrailingZeros(bits), cloud.histories[i]);
        }
      }
      System.arraycopy(
          stored, at + PARTICLE_FIELDS, cloud.states, i * cloud.stateSize, cloud.stateSize);
    }
  }
}
