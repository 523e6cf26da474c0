package org.dglmppm.report;

import java.util.List;
import java.util.stream.IntStream;
import org.dglmppm.family.Family;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Special;

/**
 * The level as a reader means it: the mean response over one cycle of any season, at typical
 * covariates. Through a link that is not the predictor's own level, which one phase of zeros can
 * take anywhere.
 */
final class LevelPath {
  /** Bounds the products that the cycles' means take. A long series holds each for some steps. */
  private static final double MOST_WORK = 5e7;

  private final Model model;
  private final Design design;
  private final boolean averages;

  LevelPath(Model model, Design design) {
    this.model = model;
    this.design = design;
    averages = design.cycle > 1 && !model.family().isNormal();
  }

  /** Returns the level at every step, on the link scale. */
  double[] along(Course course, List<Change> changes) {
    double[] path = new double[model.length()];
    int stride =
        (int) (1 + path.length * (double) design.cycle * design.typical.length / MOST_WORK);
    boolean[] isEdge = new boolean[path.length];
    for (Change change : changes) {
      isEdge[change.region().lower() - 1] = true;
      isEdge[change.region().upper()] = true;
    }
    double gain = 0;
    for (int t = 0; t < path.length; t++) {
      double[] coefficients = course.coefficients(t);
      gain = t % stride == 0 || isEdge[t] ? seasonalGain(coefficients) : gain;
      path[t] = design.level(coefficients) + gain;
    }
    return path;
  }

  /** Returns the level that these coefficients give. */
  double at(double[] coefficients) {
    return design.level(coefficients) + seasonalGain(coefficients);
  }

  private double seasonalGain(double[] coefficients) {
    if (!averages) {
      return 0;
    }
    Family family = model.family();
    double level = design.level(coefficients) + design.typicalOffset;
    double mean =
        IntStream.range(0, design.cycle)
                .map(model.series().steps()::first)
                .mapToDouble(t -> family.inverseLink(level + design.season(t, coefficients)))
                .sum()
            / design.cycle;
    return (family.isBounded() ? Special.logit(Math.min(mean, 1 - 1e-15)) : Math.log(mean)) - level;
  }
}
