package org.dglmppm.discount.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.PartitionCodec;
import org.dglmppm.posterior.ChangeRegions;
import org.dglmppm.posterior.Mixture;
import org.dglmppm.posterior.Readout;
import org.dglmppm.report.Course;

/** The course of a fit of the discount model or its kin, read from its smoothed coefficients. */
public final class SmoothedCourse implements Course {
  private static final int WIDTH = Mixture.COLUMNS.size();

  /** On a log scale a rate near zero is vague without limit, yet plainly small. */
  private static final double LARGEST_LINK_VARIANCE = 0.1;

  private final DiscountModel model;
  private final Draws draws;
  private final Monitor monitor;
  private final int p;
  private final double[] table;
  private final double observationsPerStep;
  private final double drift;
  private final double dispersion;

  public SmoothedCourse(
      DiscountModel model, Draws draws, List<Scenario> scenarios, Monitor monitor) {
    this.model = model;
    this.draws = draws;
    this.monitor = monitor;
    p = model.state().dimension();
    table =
        new StateSummary(model, new Readout.Coefficients(p), scenarios, true, monitor)
            .summarize(0, 0);
    observationsPerStep = model.series().observationsPerStep();
    drift = median(scenarios, DiscountModel.DRIFT);
    dispersion = median(scenarios, DiscountModel.DISPERSION);
  }

  private static double median(List<Scenario> scenarios, int parameter) {
    return StatUtils.percentile(
        scenarios.stream().mapToDouble(scenario -> scenario.values()[parameter]).toArray(), 50);
  }

  @Override
  public double[] coefficients(int t) {
    double[] means = new double[p];
    Arrays.setAll(means, j -> table[cell(t, j)]);
    return means;
  }

  private int cell(int step, int term) {
    return (model.series().steps().first(step) * (p + 1) + term) * WIDTH;
  }

  private double variance(int t) {
    double sd = table[cell(t, p) + 1];
    return model.family().isNormal() ? sd * sd : Math.min(LARGEST_LINK_VARIANCE, sd * sd);
  }

  @Override
  public double noise(int t) {
    // Outside the Normal family the noise depends on the mean, and the band is the steadier guide.
    return model.family().isNormal()
        ? Math.sqrt(dispersion)
        : 4 * Math.sqrt(variance(t) * observationsPerStep);
  }

  @Override
  public Jump jump(ChangeRegions.Region region, int site, double probability) {
    double[] before = coefficients(region.lower() - 1);
    double[] after = coefficients(region.upper());
    double[] jump = new double[p];
    Arrays.setAll(jump, j -> after[j] - before[j]);
    int slope = model.state().slope();
    if (slope >= 0) {
      jump[model.state().level()] -=
          before[slope] * (site + 1 - region.lower()) + after[slope] * (region.upper() - site);
    }
    return new Jump(jump, 0, 0);
  }

  /** The jump is here a difference of two estimates, so twice their error counts as movement. */
  @Override
  public double wander(ChangeRegions.Region region, double steps) {
    double doubt = variance(region.lower() - 1) + variance(region.upper());
    return Math.sqrt(doubt * (4 + steps * (1 - drift) / drift));
  }

  @Override
  public void visitDraws(int most, DrawVisitor visitor) {
    int n = model.length();
    SplittableRandom random = Variates.stream(1, -5);
    draws.visit(
        n,
        most,
        (sites, number) -> {
          Draws one = new Draws(draws.row(number), PartitionCodec.encode(sites, n));
          double[] path = StateDraws.sample(model, one, random, monitor.silent());
          visitor.visit(
              step -> IntStream.range(0, p).mapToDouble(j -> path[j * n + step]).toArray(), sites);
        });
  }

  /** Without outliers, the model can explain a spike only by a block of its own. */
  @Override
  public List<ChangeRegions.Region> tidy(List<ChangeRegions.Region> regions) {
    return ChangeRegions.mergeTouching(regions);
  }
}
