package org.dglmppm.discount.smc;

import java.util.Arrays;
import org.dglmppm.data.Series;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.partition.BreakList;
import org.dglmppm.partition.PartitionCodec;

/**
 * A particle filter as one array of constant length: a header, its {@link Memory}, and the
 * particles. It holds no generator, since each step's stream follows from the seed and the step.
 */
public final class OnlineState {
  static final String DAMAGED = "the online state is damaged or belongs to another model";

  // The format says how the memory is laid out; 2 is the additive model's.
  private static final int PLAIN = 1;
  private static final int GROUPED = 3;

  private static final int HEADER = 8;
  private static final int BITS_PER_WORD = 50;
  private static final int WORDS = Memory.STEPS / BITS_PER_WORD;
  private static final int PARTICLE_FIELDS = 3 + DiscountModel.PARAMETERS + WORDS;

  private final DiscountModel model;
  private final Series rows;
  private final ParticleFilter filter;

  /**
   * Opens a stored state, or starts one if {@code stored} is empty, to take the model's rows.
   *
   * @param particles used only when starting
   * @param seed used only when starting; at most 2^53 in size
   */
  public OnlineState(
      DiscountModel model, double[] stored, int particles, long seed, Monitor monitor) {
    this.model = model;
    boolean fresh = stored.length == 0;
    Require.that(
        fresh || (stored.length > HEADER && (stored[0] == PLAIN || stored[0] == GROUPED)),
        "the online state is damaged or from a newer version");
    int capacity = fresh ? particles : (int) stored[1];
    Require.that(
        fresh
            || (capacity > 0
                && stored.length > HEADER + particleLength(capacity)
                && stored[3] >= 1
                && stored[4] >= 1
                && stored[4] <= capacity),
        DAMAGED);
    int steps = fresh ? 0 : (int) stored[3];
    int firstParticle = (int) (stored.length - particleLength(capacity));
    rows =
        fresh
            ? model.series()
            : Memory.join(
                Arrays.copyOfRange(stored, HEADER, firstParticle),
                stored[0] == PLAIN,
                Math.min(steps, Memory.STEPS),
                model.series());
    filter =
        new ParticleFilter(
            model.on(rows), capacity, Memory.STEPS, fresh ? seed : (long) stored[2], monitor);
    if (!fresh) {
      filter.steps = steps;
      filter.cloud.size = (int) stored[4];
      filter.logMass = stored[5];
      filter.refresher.lastStep = (int) stored[6];
      filter.refresher.rowsRevisited = stored[7];
      readParticles(stored, firstParticle);
    }
  }

  public ParticleFilter filter() {
    return filter;
  }

  /**
   * Absorbs a step of the model, the one after the last, and returns its log predictive density.
   */
  public double advance(int step) {
    filter.propagate();
    return filter.absorb(rows.steps().count() - model.length() + step);
  }

  public double[] store() {
    Series first = rows.head(Math.min(Memory.STEPS, filter.steps));
    double[] header = {
      first.isPlain() ? PLAIN : GROUPED,
      filter.capacity,
      (double) filter.seed,
      filter.steps,
      filter.cloud.size,
      filter.logMass,
      filter.refresher.lastStep,
      filter.refresher.rowsRevisited
    };
    double[] memory = Memory.write(first);
    int firstParticle = HEADER + memory.length;
    double[] stored =
        Arrays.copyOf(header, (int) (firstParticle + particleLength(filter.capacity)));
    System.arraycopy(memory, 0, stored, HEADER, memory.length);
    writeParticles(stored, firstParticle);
    return stored;
  }

  private long particleLength(int capacity) {
    return (long) capacity * (PARTICLE_FIELDS + model.newFilter().size());
  }

  private void writeParticles(double[] stored, int first) {
    Cloud cloud = filter.cloud;
    boolean[] breaks = new boolean[Memory.STEPS];
    int at = first;
    for (int i = 0; i < cloud.size; i++, at += PARTICLE_FIELDS + cloud.stateSize) {
      stored[at] = cloud.weights[i];
      stored[at + 1] = cloud.ages[i];
      stored[at + 2] = cloud.counts[i];
      System.arraycopy(cloud.coordinates[i], 0, stored, at + 3, DiscountModel.PARAMETERS);
      if (filter.steps < Memory.STEPS) {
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

  private void readParticles(double[] stored, int first) {
    Cloud cloud = filter.cloud;
    int at = first;
    for (int i = 0; i < cloud.size; i++, at += PARTICLE_FIELDS + cloud.stateSize) {
      cloud.weights[i] = stored[at];
      cloud.ages[i] = (int) stored[at + 1];
      cloud.counts[i] = (int) stored[at + 2];
      cloud.coordinates[i] = Arrays.copyOfRange(stored, at + 3, at + 3 + DiscountModel.PARAMETERS);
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
