package org.dglmppm.discount;

import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.discount.posterior.DiscountForecast;
import org.dglmppm.discount.smc.Cloud;
import org.dglmppm.discount.smc.OnlineState;
import org.dglmppm.family.Conjugate;
import org.dglmppm.inference.OnlineModel;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.posterior.Mixture;

/** The online state of the discount model. */
record DiscountOnlineModel(DiscountModel model, OnlineState state) implements OnlineModel {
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
  public void drawOrdinary(int[] rows, int count, SplittableRandom random, Sink sink) {
    Cloud cloud = state.filter().cloud().resample(count, random);
    Filter filter = model.newFilter();
    Conjugate law = new Conjugate();
    for (int i = 0; i < count; i++) {
      int at = cloud.select(i, filter);
      filter.evolve(cloud.states, at, false);
      for (int t : rows) {
        filter.predict(t, cloud.states, at, law);
        double response = model.family().sample(filter.k(t), law.alpha, law.beta, random);
        sink.accept(i, t, response);
        filter.observe(t, response, cloud.states, at);
      }
    }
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
    double[] summary = new double[Mixture.COLUMNS.size()];
    mixture(state.filter().cloud(), row).summarize(probability, summary, 0);
    return summary;
  }

  @Override
  public double expected(int row, int back) {
    return Double.NaN;
  }

  @Override
  public double[] outliers() {
    return new double[REMEMBERED];
  }

  @Override
  public Forecast forecast(Forecast.Options options, SplittableRandom random, Monitor monitor) {
    return DiscountForecast.fromParticles(model, state.filter(), options, random, monitor);
  }

  /** Returns the mixture for row t's predictor under a cloud of states. */
  private Mixture mixture(Cloud cloud, int t) {
    Mixture mixture = new Mixture(model.family(), cloud.size);
    Filter filter = model.newFilter();
    Conjugate law = new Conjugate();
    double total = cloud.totalWeight();
    for (int i = 0; i < cloud.size; i++) {
      filter.predict(t, cloud.states, cloud.select(i, filter), law);
      mixture.add(
          cloud.weights[i] / total,
          model.family().predictor(law.alpha, law.beta) + filter.linkShift(t),
          model.family().variance(law.alpha, law.beta),
          filter.linkShift(t));
    }
    return mixture;
  }
}
