package org.dglmppm.additive;

import java.util.BitSet;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.posterior.AdditiveCourse;
import org.dglmppm.additive.posterior.AdditiveForecast;
import org.dglmppm.additive.posterior.CurrentLevel;
import org.dglmppm.additive.posterior.OrdinaryStep;
import org.dglmppm.additive.smc.AdditiveOnline;
import org.dglmppm.inference.OnlineModel;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.posterior.Forecast;
import org.dglmppm.report.Course;
import org.dglmppm.report.Design;
import org.dglmppm.report.Episodes;

/** The online state of the additive model. */
record AdditiveOnlineModel(AdditiveOnline state) implements OnlineModel {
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
  public BitSet episodeSteps(double leastProbability, int longest, Monitor monitor) {
    BitSet steps = new BitSet();
    if (state.pilot != null) {
      Model model = state.pilot.model.base();
      Course course = new AdditiveCourse(state.pilot, monitor);
      Design design = new Design(model, course, new int[0], 1);
      double[] table = new Episodes(model, design, course).find(0.5, leastProbability, monitor);
      for (int at = 0; at < table.length; at += Episodes.COLUMNS.size()) {
        steps.set((int) table[at] - 1, (int) table[at + 1], table[at + 1] - table[at] < longest);
      }
    }
    return steps;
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
  public void drawOrdinary(int[] rows, int count, SplittableRandom random, Sink sink) {
    OrdinaryStep.draw(state.swarm, rows, count, random, sink);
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
