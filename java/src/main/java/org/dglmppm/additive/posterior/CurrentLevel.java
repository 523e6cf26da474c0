package org.dglmppm.additive.posterior;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.smc.Swarm;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.posterior.Mixture;
import org.dglmppm.posterior.Readout;

/** The mean response in the step that a swarm has just absorbed, without the noise. */
public final class CurrentLevel {
  private CurrentLevel() {}

  /**
   * Returns the mean response in row t, so many before the last, if it was an outlier; NaN if it
   * cannot have been.
   */
  public static double without(Swarm swarm, int t, int back) {
    AdditiveModel model = swarm.model;
    Outputs signal = new Outputs(model, new Readout.Coefficients(0));
    signal.select(t, 0);
    double sum = 0;
    for (int i = 0; i < swarm.particles.size(); i++) {
      if (((swarm.particles.get(i).recentOutliers >> back) & 1) != 0) {
        double mean = swarm.filter.meanOf(signal.weights, swarm.states, i * swarm.filter.size());
        sum +=
            swarm.particles.get(i).weight * model.meanResponse(mean + model.series.offsetAt(t), 0);
      }
    }
    return sum / swarm.outlierProbabilities()[back];
  }

  /** Returns the {@link Mixture#COLUMNS} in row t of the swarm's model. */
  public static double[] of(Swarm swarm, int t, double level) {
    AdditiveModel model = swarm.model;
    Outputs signal = new Outputs(model, new Readout.Coefficients(0));
    signal.select(t, 0);
    Mixture mixture = new Mixture(ConjugateFamily.named("gaussian"), swarm.particles.size());
    double response = 0;
    for (int i = 0; i < swarm.particles.size(); i++) {
      int at = i * swarm.filter.size();
      double mean =
          swarm.filter.meanOf(signal.weights, swarm.states, at)
              + model.series.offsetAt(t)
              + swarm.particles.get(i).values.logCounted(swarm.particles.get(i).scale);
      double variance = swarm.filter.varianceOf(signal.weights, swarm.states, at);
      mixture.add(swarm.particles.get(i).weight, mean, variance, 0);
      response += swarm.particles.get(i).weight * model.meanResponse(mean, variance);
    }
    double[] summary = new double[Mixture.COLUMNS.size()];
    mixture.summarize(level, summary, 0);
    model.toResponseScale(response, summary, 0);
    return summary;
  }
}
