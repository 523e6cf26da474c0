package org.dglmppm.inference;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ObjIntConsumer;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.Mixture;
import org.dglmppm.posterior.OneStep;
import org.dglmppm.posterior.Readout;
import org.dglmppm.report.Course;

/** A model's stored draws, and what follows from them. {@code most} bounds the draws used. */
public interface Fit {
  /** Each draw's own parameters, and each row's mean Normal noise variance. */
  record Parts(List<String> columns, double[] table, double[] noise) {}

  /** A response from either predictive law, or the log density of the real one given the rest. */
  enum RowValue {
    POSTERIOR,
    PRIOR,
    LOG_LIK
  }

  /** Returns the posterior as weighted partitions. */
  List<Scenario> partitions(int most, Monitor monitor);

  Course course(int most, Monitor monitor);

  /** Returns the {@link Mixture#COLUMNS} for each row and output, the mean response last. */
  double[] states(
      Readout readout,
      boolean smoothed,
      int most,
      double outputLevel,
      double responseLevel,
      Monitor monitor);

  /** Returns a path for each selected draw: for each coefficient, its value at every step. */
  double[] stateDraws(int[] selected, SplittableRandom random, Monitor monitor);

  /** Forecasts the model's steps that follow the fit's. */
  Forecast forecast(int most, Forecast.Options options, SplittableRandom random, Monitor monitor);

  /**
   * Returns the table of {@link OneStep}, under draws that have seen the whole series.
   *
   * @param samples takes each row's simulated responses, and its number
   */
  double[] inSample(
      int most,
      double level,
      int particles,
      long seed,
      ObjIntConsumer<double[]> samples,
      Monitor monitor);

  /** Returns so many draws, one after another, each with a value for every row. */
  double[] rowDraws(RowValue value, int count, SplittableRandom random, Monitor monitor);

  Parts parts();
}
