package org.dglmppm.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.family.Conjugate;
import org.dglmppm.family.Family;
import org.dglmppm.filter.Filter;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Variates;
import org.dglmppm.sequential.Cloud;

/** Summaries of a cloud's predictive distribution for one row. */
public final class Predictive {
  /** The numbers reported for each row. */
  public static final List<String> COLUMNS = List.of("mean", "median", "lower", "upper");

  private final Family family;
  private final Filter filter;
  private final Conjugate law = new Conjugate();
  private final double level;
  private final SplittableRandom random;

  Predictive(Model model, double level, SplittableRandom random) {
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

  /** Writes the {@link #COLUMNS} from an exact mean and {@code count} simulated responses. */
  void summarize(Cloud cloud, int t, int count, double[] out, int at) {
    double mean = 0;
    for (int i = 0; i < cloud.size; i++) {
      filter.predict(t, cloud.states, cloud.select(i, filter), law);
      mean += cloud.weights[i] * family.mean(filter.k(t), law.alpha, law.beta);
    }
    int[] members = Variates.systematic(cloud.weights, cloud.size, count, random);
    double[] sample = new double[count];
    Arrays.setAll(sample, i -> draw(cloud, members[i], t));
    write(mean / cloud.totalWeight(), sample, level, out, at);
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

  /** Writes the {@link #COLUMNS}, sorting the sample. Order statistics keep counts whole. */
  public static void write(double mean, double[] sample, double level, double[] out, int at) {
    Arrays.sort(sample);
    int tail = (int) ((1 - level) / 2 * sample.length);
    out[at] = mean;
    out[at + 1] = sample[sample.length / 2];
    out[at + 2] = sample[tail];
    out[at + 3] = sample[sample.length - 1 - tail];
  }
}
