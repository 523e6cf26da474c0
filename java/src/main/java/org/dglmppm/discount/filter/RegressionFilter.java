package org.dglmppm.discount.filter;

import org.dglmppm.data.Series;
import org.dglmppm.family.Conjugate;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.family.ExactMoments;
import org.dglmppm.family.Family;
import org.dglmppm.family.Likelihood;
import org.dglmppm.filter.Factored;
import org.dglmppm.filter.LinearBayes;

/** The general filter: a conjugate update of the predictor, then linear Bayes on the state. */
final class RegressionFilter extends Filter {
  /** Quadrature takes over as q grows from this to twice this; below, the two agree closely. */
  private static final double FIRST_ORDER_BELOW = 0.04;

  final Dynamics dynamics;
  private final int p;
  private final int size;
  private final boolean exactMoments;
  private final ExactMoments quadrature;
  private final Likelihood.OfGains gains;
  private final Conjugate law = new Conjugate();
  private final double[] row;
  private final LinearBayes bayes;
  private double stepInflation = 1;
  private double breakInflation = 1;
  private double f;
  private double q;

  RegressionFilter(ConjugateFamily family, StateSpec spec, Series series) {
    super(family, series);
    dynamics = new Dynamics(spec);
    p = spec.dimension();
    size = Factored.size(p);
    exactMoments = spec.exactMoments() && !family.isNormal();
    quadrature = exactMoments ? new ExactMoments() : null;
    gains = new Likelihood.OfGains(family);
    row = new double[p];
    bayes = new LinearBayes(p);
  }

  @Override
  public void setParameters(double discount, double drift, double dispersion) {
    super.setParameters(discount, drift, dispersion);
    stepInflation = 1 / drift;
    breakInflation = 1 / discount;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public void start(double[] state, int at) {
    System.arraycopy(dynamics.prior, 0, state, at, size);
  }

  @Override
  public void evolve(double[] state, int at, boolean isBreak) {
    dynamics.evolve(state, at, isBreak, stepInflation, breakInflation);
  }

  @Override
  public void predict(int t, double[] state, int at, Conjugate out) {
    double mean = offset(t);
    for (int i = 0; i < p; i++) {
      row[i] = series.covariate(t, dynamics.order[i], p);
      mean += row[i] * state[at + i];
    }
    double variance = bayes.project(row, state, at);
    f = mean;
    q = variance > LEAST_VARIANCE ? variance : LEAST_VARIANCE;
    family.match(f, q, out);
  }

  @Override
  public double observe(int t, double y, double[] state, int at) {
    if (Double.isNaN(y)) {
      return 0;
    }
    predict(t, state, at, law);
    double k = k(t);
    double a = family.alphaGain(y, k);
    double b = family.betaGain(y, k);
    double shift = family.shift(law.alpha, law.beta, a, b);
    double posterior = family.variance(law.alpha + a, law.beta + b);
    if (exactMoments && q > FIRST_ORDER_BELOW) {
      double centre = Math.max(-Family.LINK_LIMIT, Math.min(Family.LINK_LIMIT, f));
      quadrature.update(f, q, gains.with(a, b), centre + shift);
      double share = Math.min(1, q / FIRST_ORDER_BELOW - 1);
      shift += share * (quadrature.mean() - f - shift);
      posterior = (1 - share) * posterior + share * quadrature.variance();
    }
    double precision = 1 / q;
    bayes.absorb(state, at, shift * precision, posterior < q ? 1 / posterior - precision : 0);
    return family.logKernel(y, k, law.alpha, law.beta);
  }

  @Override
  public boolean agree(double[] one, double[] other, int at) {
    int next = at + 2 * p;
    for (int j = 0; j < p; j++) {
      double d = one[at + p + j];
      double gap = one[at + j] - other[at + j];
      if (Math.abs(other[at + p + j] - d) > TOLERANCE * d
          || gap * gap > TOLERANCE * TOLERANCE * d) {
        return false;
      }
      for (int i = j + 1; i < p; i++, next++) {
        gap = one[next] - other[next];
        if (gap * gap * d > TOLERANCE * TOLERANCE * one[at + p + i]) {
          return false;
        }
      }
    }
    return true;
  }
}
