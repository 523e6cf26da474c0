package org.dglmppm.facade;

import java.util.function.Function;
import java.util.stream.IntStream;
import org.dglmppm.data.Series;
import org.dglmppm.inference.Fit;
import org.dglmppm.inference.Inference;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Require;

/**
 * One call's model, options and stored results, with the options that tasks share.
 *
 * @param given the rows as the caller gave them
 * @param reader gives the same model for any stretch of those
 */
record Request(
    Inference inference,
    Fields options,
    double[] stored,
    byte[] partitions,
    Series given,
    Function<Series, Inference> reader) {
  /** Stored partitions are decoded up to about this many breaks at a time. */
  private static final double BREAK_BUDGET = 2e7;

  Model model() {
    return inference.model();
  }

  /** Refuses a model that cannot be fitted to all its rows. */
  void checkFits() {
    ModelReader.checkPartitions(model().cohesion(), model().length());
    inference.checkFits(model().length());
  }

  /** Opens the stored fit to the first n steps. */
  Fit fit(int n) {
    return inference.open(draws(n), n, false);
  }

  /** Opens that to all steps, for a task that has the option "exact". */
  Fit fitOrRecursion() {
    int n = model().length();
    return inference.open(draws(n), n, options.flag("exact", false));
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
        (double) copies * particles * (8 * inference.stateSize() + 100),
        "the " + name,
        "use fewer " + name);
    return particles;
  }

  /** Returns the stored draws of a fit to the first n steps. */
  Draws draws(int n) {
    ModelReader.checkPartitions(model().cohesion(), n);
    Draws draws = new Draws(stored, partitions);
    Require.that(
        stored.length > 0 && stored.length % Draws.COLUMNS.size() == 0 && allFinite(stored),
        "stored must be the \"draws\" table of a fit");
    for (int i = 0; i < draws.count(); i++) {
      double[] values = draws.values(i);
      for (int j = 0; j < values.length; j++) {
        if (values[j] < 0 || (j < Draws.DISPERSION && values[j] > 1)) {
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
    Draws draws = draws(model().length());
    return options.has("select") ? draws.select(selection(draws.count()), model().length()) : draws;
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
