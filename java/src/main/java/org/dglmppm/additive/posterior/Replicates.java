package org.dglmppm.additive.posterior;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.smc.Swarm;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.numeric.Monitor;

/** Series that the model could have given in place of the observed one, a row of a table each. */
public final class Replicates {
  private Replicates() {}

  /** Each keeps a draw's path and changes of variance, and has new noise and outliers. */
  public static double[] fromPosterior(
      AdditiveDraws fit, int count, SplittableRandom random, Monitor monitor) {
    AdditiveModel model = fit.model;
    int n = model.length();
    int d = model.layout.dimension();
    Conditional conditional = new Conditional(fit, random);
    Labels labels = conditional.labels;
    Future future = new Future(model);
    double[] path = new double[n * d];
    double[] out = new double[count * n];
    int[] next = {0};
    monitor.expect(count);
    fit.visit(
        fit.spaced(count),
        labels,
        (draw, number) -> {
          conditional.use(draw);
          conditional.draw(path);
          Values values = draw.values();
          LabelPrior prior = new LabelPrior(model, values);
          future.largestOutlier = draw.largestOutlier();
          double noise = 0;
          for (int t = 0; t < n; t++) {
            if (t == 0 || labels.jumps[t] > 0) {
              future.begin(values, prior, labels.scaleAt(t), false);
            }
            if (model.steps.starts(t)) {
              noise *= t == 0 ? 0 : values.into(t).carry[Layout.NOISE];
              noise += Math.sqrt(values.innovationAt(t, labels)) * random.nextGaussian();
            }
            System.arraycopy(path, t * d, future.state, 0, d);
            future.state[Layout.NOISE] = noise;
            future.indices = conditional.drawn.indices.total(t);
            out[next[0]++] = future.respond(t, Ceiling.NONE, random);
          }
          monitor.advance(1);
        });
    return out;
  }

  /** Each draws everything from the prior, but for the rarest sizes of jumps and outliers. */
  public static double[] fromPrior(
      AdditiveModel model, int count, SplittableRandom random, Monitor monitor) {
    double[] out = new double[count * model.length()];
    int next = 0;
    monitor.expect(count);
    for (Future future :
        Futures.fromParticles(Swarm.fromPrior(model, count, random), count, random)) {
      for (int t = 0; t < model.length(); t++) {
        if (model.moves[t]) {
          future.stepInto(model.steps.of(t), random);
        }
        out[next++] = future.respond(t, Ceiling.NONE, random);
      }
      monitor.advance(1);
    }
    return out;
  }
}
