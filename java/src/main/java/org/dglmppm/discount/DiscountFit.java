package org.dglmppm.discount;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ObjIntConsumer;
import org.dglmppm.discount.exact.ClassicPosterior;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.discount.posterior.DiscountForecast;
import org.dglmppm.discount.posterior.DiscountOneStep;
import org.dglmppm.discount.posterior.SmoothedCourse;
import org.dglmppm.discount.posterior.StateDraws;
import org.dglmppm.discount.posterior.StateSummary;
import org.dglmppm.inference.Fit;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.Readout;
import org.dglmppm.report.Course;

/** Draws for the first steps of a discount model. */
record DiscountFit(DiscountModel model, Draws draws, int steps, boolean exact) implements Fit {
  /** The classic model's states are exact while smoothing every block takes this many steps. */
  private static final double EXACT_STATE_STEPS = 2.5e7;

  @Override
  public List<Scenario> partitions(int most, Monitor monitor) {
    return exact ? new ClassicPosterior(model, monitor).blocks() : Scenario.of(draws, steps, most);
  }

  private List<Scenario> toSmooth(int most, Monitor monitor) {
    double work =
        Math.pow((double) steps * model.state().dimension(), 2) * model.series().length() / 6;
    return exact && work <= EXACT_STATE_STEPS
        ? partitions(most, monitor).stream().filter(block -> block.weight() > 1e-16).toList()
        : Scenario.of(draws, steps, most);
  }

  @Override
  public Course course(int most, Monitor monitor) {
    return new SmoothedCourse(model, draws, toSmooth(most, monitor), monitor);
  }

  @Override
  public double[] states(
      Readout readout,
      boolean smoothed,
      int most,
      double outputLevel,
      double responseLevel,
      Monitor monitor) {
    return new StateSummary(model, readout, toSmooth(most, monitor), smoothed, monitor)
        .summarize(outputLevel, responseLevel);
  }

  @Override
  public double[] stateDraws(int[] selected, SplittableRandom random, Monitor monitor) {
    return StateDraws.sample(model, draws.select(selected, steps), random, monitor);
  }

  @Override
  public Forecast forecast(
      int most, Forecast.Options options, SplittableRandom random, Monitor monitor) {
    return DiscountForecast.fromDraws(
        model, Scenario.of(draws, steps, most), steps, options, random, monitor);
  }

  @Override
  public double[] inSample(
      int most,
      double level,
      int particles,
      long seed,
      ObjIntConsumer<double[]> samples,
      Monitor monitor) {
    return new DiscountOneStep(model, level, particles, seed, monitor)
        .inSample(Scenario.of(draws, steps, most), samples);
  }

  @Override
  public double[] rowDraws(RowValue value, int count, SplittableRandom random, Monitor monitor) {
    throw new IllegalArgumentException("only an additive model has draws by row");
  }

  @Override
  public Parts parts() {
    throw new IllegalArgumentException("only an additive model has parts");
  }
}
