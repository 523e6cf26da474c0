package org.dglmppm.discount.posterior;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.discount.smc.Cloud;
import org.dglmppm.family.Conjugate;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Predictive;

/** Summaries of a cloud's predictive distribution for one row. */
final class CloudPredictive {
  private final ConjugateFamily family;
  private final Filter filter;
  private final Conjugate law = new Conjugate();
  private final double level;
  private final SplittableRandom random;

  CloudPredictive(DiscountModel model, double level, SplittableRandom random) {
    family = model.family();
    filter = model.newFilter();
    this.level = level;
    this.random = random;
  }

  /** Draws row t's response from one member, whose state is that row's prior. */
  double draw(Cloud cloud, int member, int t) {
    filter.predict(t, cloud.states, cloud.select(member, filter), law);
    return family.sample(filter.k(t), law.alpha, law.beta, random);
  }

  /**
   * Writes the {@link Predictive#COLUMNS} from an exact mean and {@code count} simulated responses,
   * and returns those.
   */
  double[] summarize(Cloud cloud, int t, int count, double[] out, int at) {
    double mean = 0;
    for (int i = 0; i < cloud.size; i++) {
      filter.predict(t, cloud.states, cloud.select(i, filter), law);
      mean += cloud.weights[i] * family.mean(filter.k(t), law.alpha, law.beta);
    }
    int[] members = Variates.systematic(cloud.weights, cloud.size, count, random);
    double[] sample = new double[count];
    Arrays.setAll(sample, i -> draw(cloud, members[i], t));
    Predictive.write(mean / cloud.totalWeight(), sample, level, out, at);
    return sample;
  }

  /**
   * Returns one member's predictive mean, with the predictor's centre taken from {@code centres}.
   */
  double meanAround(Cloud centres, Cloud cloud, int member, int t) {
    int at = cloud.select(member, filter);
    filter.predict(t, centres.states, at, law);
    double centre = family.predictor(law.alpha, law.beta);
    filter.predict(t, cloud.states, at, law);
    family.match(centre, family.variance(law.alpha, law.beta), law);
    return family.mean(filter.k(t), law.alpha, law.beta);
  }
}
