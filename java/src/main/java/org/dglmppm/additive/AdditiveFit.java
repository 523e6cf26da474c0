package org.dglmppm.additive;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ObjIntConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.posterior.AdditiveCourse;
import org.dglmppm.additive.posterior.AdditiveForecast;
import org.dglmppm.additive.posterior.AdditiveOneStep;
import org.dglmppm.additive.posterior.AdditivePaths;
import org.dglmppm.additive.posterior.AdditiveStates;
import org.dglmppm.additive.posterior.Pointwise;
import org.dglmppm.additive.posterior.Replicates;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.inference.Fit;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.Readout;
import org.dglmppm.report.Course;

/** Draws for the first steps of an additive model. */
record AdditiveFit(AdditiveModel whole, AdditiveDraws fit) implements Fit {
  @Override
  public List<Scenario> partitions(int most, Monitor monitor) {
    return Scenario.of(fit.draws, fit.model.steps.count(), most);
  }

  @Override
  public Course course(int most, Monitor monitor) {
    return new AdditiveCourse(fit, monitor);
  }

  @Override
  public double[] states(
      Readout readout,
      boolean smoothed,
      int most,
      double outputLevel,
      double responseLevel,
      Monitor monitor) {
    return new AdditiveStates(fit, readout, smoothed, most)
        .summarize(outputLevel, responseLevel, monitor);
  }

  @Override
  public double[] stateDraws(int[] selected, SplittableRandom random, Monitor monitor) {
    return AdditivePaths.sample(fit, selected, random, monitor);
  }

  @Override
  public Forecast forecast(
      int most, Forecast.Options options, SplittableRandom random, Monitor monitor) {
    return AdditiveForecast.fromDraws(fit, whole, options, random, monitor);
  }

  @Override
  public double[] inSample(
      int most,
      double level,
      int particles,
      long seed,
      ObjIntConsumer<double[]> samples,
      Monitor monitor) {
    return AdditiveOneStep.inSample(fit, level, most, seed, samples, monitor);
  }

  @Override
  public double[] rowDraws(RowValue value, int count, SplittableRandom random, Monitor monitor) {
    Require.that(
        value != RowValue.PRIOR || whole.phases.isEmpty(),
        "draws from the prior take a season as harmonics, without a period");
    return switch (value) {
      case POSTERIOR -> Replicates.fromPosterior(fit, count, random, monitor);
      case PRIOR -> Replicates.fromPrior(whole, count, random, monitor);
      case LOG_LIK -> Pointwise.of(fit, count, random, monitor);
    };
  }

  @Override
  public Parts parts() {
    List<String> columns =
        IntStream.rangeClosed(0, whole.parameters())
            .mapToObj(i -> i == 0 ? "outlier_count" : AdditiveModel.name(i - 1))
            .toList();
    DoubleStream.Builder table = DoubleStream.builder();
    fit.visit(
        number -> true,
        null,
        (draw, number) -> {
          table.add(draw.outliers().length);
          for (int i = 0; i < whole.parameters(); i++) {
            table.add(i == AdditiveModel.JUMP ? draw.values().jump() : draw.values().get(i));
          }
        });
    return new Parts(columns, table.build().toArray(), fit.means().noise());
  }
}
