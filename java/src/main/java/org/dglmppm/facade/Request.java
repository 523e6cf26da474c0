package org.dglmppm.facade;

import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Require;

/**
 * One call's model, options and stored results, with the options that tasks share.
 *
 * @param additive null unless the model is additive
 */
record Request(
    Model model, AdditiveModel additive, Fields options, double[] stored, byte[] partitions) {
  /** Stored partitions are decoded up to about this many breaks at a time. */
  private static final double BREAK_BUDGET = 2e7;

  boolean isAdditive() {
    return additive != null;
  }

  /** Returns the doubles in a filtered state, or about that. */
  int stateSize() {
    int d = isAdditive() ? additive.layout.dimension() : 0;
    return isAdditive() ? d * (d + 3) / 2 + 5 * additive.parameters() : model.newFilter().size();
  }

  /** Rows can be simulated together under one noise, but could not be fitted. */
  void checkNoiseFits(int steps) {
    Require.that(
        !isAdditive()
            || !additive.hasOneNoise()
            || additive.isOff(AdditiveModel.CORRELATION)
            || model.series().isPlain()
            || (model.series().weights().length == 0
                && model.series().steps().first(steps) == steps),
        "with weights or several rows in a step, Normal autocorrelation needs correlated_sd");
  }

  /** Returns the stored draws of an additive fit to the first n steps. */
  AdditiveDraws additiveDraws(int n) {
    checkNoiseFits(n);
    return new AdditiveDraws(
        n == model.length() ? additive : additive.on(model.series().head(n)), draws(n));
  }

  long seed() {
    return options.integer("seed", 1, Integer.MIN_VALUE, Integer.MAX_VALUE);
  }

  int threads() {
    return options.integer("threads", 1, 1, Limits.CHAINS);
  }

  double level(String name, double absent) {
    return options.number(name, absent, 0, 1 - 1e-6);
  }

  /** Reads a number of particles or paths, of which {@code copies} clouds will be held at once. */
  int particles(String name, int absent, int least, int copies) {
    int particles = options.integer(name, absent, least, Limits.PARTICLES);
    Require.heap(
        (double) copies * particles * (8 * stateSize() + 100), "the " + name, "use fewer " + name);
    return particles;
  }

  /** Returns the stored draws of a fit to the first n steps. */
  Draws draws(int n) {
    ModelReader.checkPartitions(model.cohesion(), n);
    Draws draws = new Draws(stored, partitions);
    Require.that(
        stored.length > 0 && stored.length % Draws.COLUMNS.size() == 0 && allFinite(stored),
        "stored must be the \"draws\" table of a fit");
    for (int i = 0; i < draws.count(); i++) {
      double[] values = draws.values(i);
      for (int j = 0; j < values.length; j++) {
        if (values[j] < 0 || (j < Model.DISPERSION && values[j] > 1)) {
          Require.that(false, "stored draw %d has a parameter out of range", i + 1);
        }
      }
    }
    return draws;
  }

  private static boolean allFinite(double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  /** Returns the numbers, from 0, of the draws that the option "select" names; by default all. */
  int[] selection(int count) {
    return options.has("select")
        ? options.integers("select", 0, count - 1)
        : IntStream.range(0, count).toArray();
  }

  /** Returns those draws. */
  Draws selectedDraws() {
    Draws draws = draws(model.length());
    return options.has("select") ? draws.select(selection(draws.count()), model.length()) : draws;
  }

  /** Reads whether to use the classic model's recursion instead of draws. */
  boolean exact() {
    boolean exact = options.flag("exact", false);
    Require.that(!exact || !isAdditive(), "exact applies only to independent blocks");
    return exact;
  }

  /** Reads how many draws to use, fewer if their breaks would crowd the heap. */
  int drawsToUse() {
    return Math.min(options.integer("draws", Limits.DRAWS, 1, Limits.DRAWS), drawsThatFit());
  }

  int drawsThatFit() {
    double blocks = stored.length == 0 ? 1 : Math.max(1, stored[0]);
    return (int) Math.max(20, BREAK_BUDGET / blocks);
  }
}
