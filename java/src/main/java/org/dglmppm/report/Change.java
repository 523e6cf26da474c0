package org.dglmppm.report;

import java.util.List;
import java.util.stream.DoubleStream;
import org.dglmppm.posterior.ChangeRegions;

/** A change: where it may lie, where it is likeliest, how probable it is, and its jump. */
record Change(ChangeRegions.Region region, int site, double probability, Course.Jump jump) {
  static final List<String> COLUMNS =
      List.of(
          "index",
          "lower",
          "upper",
          "prob",
          "size",
          "impact",
          "kind",
          "slope_change",
          "noise_before",
          "noise_after",
          "zeros_before",
          "zeros_after",
          "count_ratio");

  boolean holds(int other) {
    return other >= region.lower() && other <= region.upper();
  }

  Change atLeast(double least) {
    return new Change(region, site, Math.max(least, probability), jump);
  }

  /** Returns it with this share of the draws that lack a break counted too. */
  Change orElse(double share) {
    return new Change(region, site, probability + (1 - probability) * share, jump);
  }

  /** Returns the {@link #COLUMNS}, given a step on either side. */
  DoubleStream row(Effect effect, Course course, Design design, int before, int after) {
    return DoubleStream.of(
        site,
        region.lower(),
        region.upper(),
        probability,
        effect.size(),
        effect.impact(),
        effect.kind(),
        effect.slopeChange(),
        course.noise(before),
        course.noise(after),
        course.zeroShare(before),
        course.zeroShare(after),
        Math.exp(design.level(jump.coefficients()) - jump.zeros()));
  }
}
