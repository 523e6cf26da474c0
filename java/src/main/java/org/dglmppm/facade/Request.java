package org.dglmppm.facade;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Require;

/** One call's model, options and stored results, with the options that tasks share. */
record Request(Model model, Fields options, double[] stored, byte[] partitions) {
  /** Stored partitions are decoded up to about this many breaks at a time. */
  private static final double BREAK_BUDGET = 2e7;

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
        (double) copies * particles * (8 * model.newFilter().size() + 100),
        "the " + name,
        "use fewer " + name);
    return particles;
  }

  /** Returns the stored draws of a fit to the first n rows. */
  Draws draws(int n) {
    ModelReader.checkPartitions(model.cohesion(), n);
    Draws draws = new Draws(stored, partitions);
    Require.that(
        stored.length > 0
            && stored.length % Draws.COLUMNS.size() == 0
            && Arrays.stream(stored).allMatch(Double::isFinite),
        "stored must be the \"draws\" table of a fit");
    for (int i = 0; i < draws.count(); i++) {
      double[] values = draws.values(i);
      if (StatUtils.min(values) < 0 || StatUtils.max(values, 0, Model.DISPERSION) > 1) {
        Require.that(false, "stored draw %d has a parameter out of range", i + 1);
      }
    }
    return draws;
  }

  /** Returns the stored draws that the option "select" numbers from 0; by default all. */
  Draws selectedDraws() {
    Draws draws = draws(model.length());
    return options.has("select")
        ? draws.select(options.integers("select", 0, draws.count() - 1), model.length())
        : draws;
  }

  /** Reads how many draws to use, fewer if their breaks would crowd the heap. */
  int drawsToUse() {
    double blocks = stored.length == 0 ? 1 : Math.max(1, stored[0]);
    return (int)
        Math.min(
            options.integer("draws", Limits.DRAWS, 1, Limits.DRAWS),
            Math.max(20, BREAK_BUDGET / blocks));
  }
}
