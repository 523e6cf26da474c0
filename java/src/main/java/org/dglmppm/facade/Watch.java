package org.dglmppm.facade;

import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.posterior.AdditiveForecast;
import org.dglmppm.additive.posterior.CurrentLevel;
import org.dglmppm.additive.sequential.AdditiveOnline;
import org.dglmppm.additive.sequential.Particle;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.Mixture;
import org.dglmppm.posterior.StateSummary;
import org.dglmppm.sequential.Cloud;
import org.dglmppm.sequential.OnlineState;

/** An online state of either kind of model, as the tasks use it. Rows are the request's. */
sealed interface Watch {
  /** Opens the request's stored state, or starts one if there is none. */
  static Watch open(Request request, int particles, long seed, Monitor monitor) {
    if (!request.isAdditive()) {
      Model model = request.model();
      return new OfDiscount(
          model, new OnlineState(model, request.stored(), particles, seed, monitor));
    }
    return new OfAdditive(
        request.stored().length == 0
            ? AdditiveOnline.start(request.additive(), particles, seed, monitor)
            : AdditiveOnline.open(request.additive(), request.stored()));
  }

  /** Returns the mean response in each of the rows that starting has already taken in. */
  double[] fitted();

  int steps();

  /** Takes in a step, and returns its log predictive density. */
  double advance(int step);

  double[] store();

  /** Returns the probability of each age of the current block. */
  SortedMap<Integer, Double> ages();

  /** Returns the {@link StateSummary#COLUMNS} of the mean response in a row of the last step. */
  double[] level(int row, double probability);

  /**
   * Returns the mean response in such a row, so many before the last, had it been an outlier, or
   * NaN.
   */
  double expected(int row, int back);

  /** Returns the probability of being an outlier for each recent row, the last first. */
  double[] outliers();

  Forecast forecast(Forecast.Options options, SplittableRandom random, Monitor monitor);

  /** The discount model and its kin. */
  record OfDiscount(Model model, OnlineState state) implements Watch {
    @Override
    public double[] fitted() {
      return new double[0];
    }

    @Override
    public int steps() {
      return state.filter().steps();
    }

    @Override
    public double advance(int step) {
      return state.advance(step);
    }

    @Override
    public double[] store() {
      return state.store();
    }

    @Override
    public SortedMap<Integer, Double> ages() {
      Cloud cloud = state.filter().cloud();
      double total = cloud.totalWeight();
      SortedMap<Integer, Double> ages = new TreeMap<>();
      for (int i = 0; i < cloud.size; i++) {
        ages.merge(cloud.ages[i], cloud.weights[i] / total, Double::sum);
      }
      return ages;
    }

    @Override
    public double[] level(int row, double probability) {
      double[] summary = new double[StateSummary.COLUMNS.size()];
      Mixture.of(model, state.filter().cloud(), row).summarize(probability, summary, 0);
      return summary;
    }

    @Override
    public double expected(int row, int back) {
      return Double.NaN;
    }

    @Override
    public double[] outliers() {
      return new double[Particle.REMEMBERED];
    }

    @Override
    public Forecast forecast(Forecast.Options options, SplittableRandom random, Monitor monitor) {
      return Forecast.fromParticles(model, state.filter(), options, random, monitor);
    }
  }

  /** The additive model. */
  record OfAdditive(AdditiveOnline state) implements Watch {
    @Override
    public double[] fitted() {
      if (state.pilot == null) {
        return new double[0];
      }
      AdditiveModel model = state.pilot.model;
      double[] path = state.pilot.means().path();
      return IntStream.range(0, model.length())
          .mapToDouble(
              t -> model.meanResponse(model.signal(t, path, t * model.layout.dimension()), 0))
          .toArray();
    }

    @Override
    public int steps() {
      return state.swarm.steps;
    }

    @Override
    public double advance(int step) {
      return state.advance(step);
    }

    @Override
    public double[] store() {
      return state.store();
    }

    @Override
    public SortedMap<Integer, Double> ages() {
      SortedMap<Integer, Double> ages = new TreeMap<>();
      state.swarm.particles.forEach(one -> ages.merge(one.age, one.weight, Double::sum));
      return ages;
    }

    @Override
    public double[] level(int row, double probability) {
      return CurrentLevel.of(state.swarm, row, probability);
    }

    @Override
    public double expected(int row, int back) {
      return CurrentLevel.without(state.swarm, row, back);
    }

    @Override
    public double[] outliers() {
      return state.swarm.outlierProbabilities();
    }

    @Override
    public Forecast forecast(Forecast.Options options, SplittableRandom random, Monitor monitor) {
      return AdditiveForecast.fromSwarm(state.swarm, options, random, monitor);
    }
  }
}
