package org.dglmppm.posterior;

import java.util.List;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.dglmppm.family.Conjugate;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.family.Family;

/** A weighted mixture of one family's laws for a linear predictor or a coefficient. */
public final class Mixture {

  /** The numbers in a summary. */
  public static final List<String> COLUMNS = List.of("mean", "sd", "lower", "upper");

  /** A quantile takes about ten; this only bounds the loop. */
  private static final int MAX_EVALUATIONS = 500;

  private static final int MAX_DOUBLINGS = 200;
  private static final double LEAST_VARIANCE = 1e-150;
  private static final double NEGLIGIBLE = 1e-9;

  private final ConjugateFamily family;
  private final double[] weights;
  private final double[] means;
  private final double[] variances;
  private final double[] shifts;
  private int size;

  public Mixture(ConjugateFamily family, int capacity) {
    this.family = family;
    weights = new double[capacity];
    means = new double[capacity];
    variances = new double[capacity];
    shifts = new double[capacity];
  }

  public void clear() {
    size = 0;
  }

  /** Adds a term; the weights must come to 1. {@code shift} is the family's link shift. */
  public void add(double weight, double mean, double variance, double shift) {
    weights[size] = weight;
    means[size] = mean;
    variances[size] = Math.max(variance, LEAST_VARIANCE);
    shifts[size++] = shift;
  }

  /** Writes the response-scale mean, the link-scale sd and, if level > 0, central limits. */
  public void summarize(double level, double[] out, int at) {
    double centre = 0;
    double response = 0;
    for (int i = 0; i < size; i++) {
      centre += weights[i] * means[i];
      response += weights[i] * family.inverseLink(means[i]);
    }
    double variance = 0;
    double precision = 0;
    for (int i = 0; i < size; i++) {
      variance += weights[i] * (variances[i] + (means[i] - centre) * (means[i] - centre));
      precision += weights[i] / variances[i];
    }
    out[at] = response;
    out[at + 1] = Math.sqrt(variance);
    out[at + 2] = Double.NaN;
    out[at + 3] = Double.NaN;
    if (level > 0) {
      UnivariateFunction cdf = cdf();
      double accuracy = 1e-7 / Math.sqrt(precision);
      out[at + 2] =
          family.inverseLink(quantile(cdf, (1 - level) / 2, centre, out[at + 1], accuracy));
      out[at + 3] =
          family.inverseLink(quantile(cdf, (1 + level) / 2, centre, out[at + 1], accuracy));
    }
  }

  private UnivariateFunction cdf() {
    double[] alphas = new double[size];
    double[] betas = new double[size];
    Conjugate law = new Conjugate();
    for (int i = 0; i < size; i++) {
      family.match(means[i] - shifts[i], variances[i], law);
      alphas[i] = law.alpha;
      betas[i] = law.beta;
    }
    return eta -> {
      double sum = 0;
      for (int i = 0; i < size; i++) {
        sum +=
            weights[i] > NEGLIGIBLE
                ? weights[i] * family.predictorCdf(eta - shifts[i], alphas[i], betas[i])
                : 0;
      }
      return sum;
    };
  }

  private double quantile(
      UnivariateFunction cdf, double probability, double centre, double sd, double accuracy) {
    double limit = family.isNormal() ? Double.MAX_VALUE : Family.LINK_LIMIT;
    UnivariateFunction excess = eta -> cdf.value(eta) - probability;
    double inner =
        Math.max(-limit, Math.min(limit, centre + (probability < 0.5 ? -1.8 : 1.8) * sd));
    boolean below = excess.value(inner) < 0;
    double step = (below ? 0.4 : -0.4) * Math.max(sd, Math.ulp(centre));
    for (int i = 0; i < MAX_DOUBLINGS; i++, step *= 2) {
      double outer = Math.max(-limit, Math.min(limit, inner + step));
      if (excess.value(outer) < 0 != below) {
        double tolerance = Math.max(accuracy, 1e-12 * Math.abs(step));
        return new BrentSolver(tolerance)
            .solve(MAX_EVALUATIONS, excess, Math.min(inner, outer), Math.max(inner, outer));
      }
      inner = outer;
      if (Math.abs(outer) == limit) {
        break;
      }
    }
    return inner;
  }
}
