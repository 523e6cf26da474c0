package org.dglmppm.additive.posterior;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Response;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.smc.AdditiveFilter;
import org.dglmppm.additive.smc.Particle;
import org.dglmppm.additive.smc.Swarm;
import org.dglmppm.inference.OnlineModel;
import org.dglmppm.numeric.Variates;

/** Responses in the step after a swarm's last, if it has no break and no outlier. */
public final class OrdinaryStep {
  /** Each particle must be moved, which is dear, and so serves this many draws. */
  private static final int DRAWS_PER_PARTICLE = 16;

  private OrdinaryStep() {}

  /** The rows share a state, and so move together within their own spreads. */
  public static void draw(
      Swarm swarm, int[] rows, int count, SplittableRandom random, OnlineModel.Sink sink) {
    AdditiveModel model = swarm.model;
    AdditiveFilter filter = swarm.filter;
    double[] weights = swarm.particles.stream().mapToDouble(particle -> particle.weight).toArray();
    int[] picks =
        Variates.systematic(weights, weights.length, (count - 1) / DRAWS_PER_PARTICLE + 1, random);
    int[] noJumps = new int[model.layout.terms().size() + 1];
    double[] state = new double[filter.size()];
    double[] shocks = new double[DRAWS_PER_PARTICLE];
    for (int i = 0; i < picks.length; i++) {
      Particle particle = swarm.particles.get(picks[i]);
      Values values = particle.values;
      System.arraycopy(swarm.states, picks[i] * state.length, state, 0, state.length);
      filter.select(rows[0]);
      filter.drift(values, state, 0);
      filter.shock(values, noJumps, particle.scale, state, 0);
      Response.Law law = model.response.ordinary(values, particle.scale);
      Arrays.setAll(shocks, j -> random.nextGaussian());
      for (int t : rows) {
        filter.select(t);
        double mean = filter.mean(state, 0);
        double sd = Math.sqrt(filter.variance(state, 0));
        for (int j = 0, draw = i * shocks.length; j < shocks.length && draw < count; j++, draw++) {
          sink.accept(draw, t, law.draw(t, mean + sd * shocks[j], random));
        }
      }
    }
  }
}
