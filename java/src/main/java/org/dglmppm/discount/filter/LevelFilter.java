package org.dglmppm.discount.filter;

import org.dglmppm.data.Series;
import org.dglmppm.family.Conjugate;
import org.dglmppm.family.ConjugateFamily;

/**
 * The fast path for a level alone. The conjugate law is then the state itself, so a step needs no
 * conversion to moments and back: discount (alpha, beta), then add the gains.
 */
final class LevelFilter extends Filter {
  private final double priorMean;
  private final double priorVariance;
  private final double ceiling;
  private final boolean restarts;

  /** Without and with a break: a look-up, since dense breaks defeat branch prediction. */
  private final double[] factors = {1, 1};

  private final Conjugate law = new Conjugate();

  LevelFilter(ConjugateFamily family, StateSpec spec, Series series) {
    super(family, series);
    priorMean = spec.mean()[0];
    priorVariance = spec.covariance()[0];
    ceiling = spec.ceiling()[0];
    restarts = spec.evolution() instanceof Evolution.Restart;
  }

  @Override
  public void setParameters(double discount, double drift, double dispersion) {
    super.setParameters(discount, drift, dispersion);
    factors[0] = drift;
    factors[1] = drift * discount;
  }

  @Override
  public int size() {
    return 2;
  }

  @Override
  public void start(double[] state, int at) {
    family.match(priorMean - linkShift, priorVariance, law);
    state[at] = law.alpha;
    state[at + 1] = law.beta;
  }

  @Override
  public void evolve(double[] state, int at, boolean isBreak) {
    if (isBreak && restarts) {
      start(state, at);
      return;
    }
    double kept = kept(state[at], state[at + 1], factors[isBreak ? 1 : 0]);
    state[at] *= kept;
    state[at + 1] *= kept;
  }

  /** Weakens a discount that would lift the variance above the ceiling. */
  private double kept(double alpha, double beta, double factor) {
    double variance = family.variance(alpha, beta);
    return variance <= ceiling * factor ? factor : Math.min(1, variance / ceiling);
  }

  @Override
  public void predict(int t, double[] state, int at, Conjugate out) {
    out.alpha = state[at];
    out.beta = state[at + 1];
  }

  @Override
  public double observe(int t, double y, double[] state, int at) {
    if (Double.isNaN(y)) {
      return 0;
    }
    double k = k(t);
    double alpha = state[at];
    double beta = state[at + 1];
    state[at] = alpha + family.alphaGain(y, k);
    state[at + 1] = beta + family.betaGain(y, k);
    return family.logKernel(y, k, alpha, beta);
  }

  @Override
  public double run(int from, int to, boolean[] breaks, double[] states, double[] kernels) {
    if (!series.steps().isPlain()) {
      return super.run(from, to, breaks, states, kernels);
    }
    double sum = from == 0 ? super.run(0, 1, breaks, states, kernels) : 0;
    for (int t = Math.max(1, from); t < to; t++) {
      states[2 * t] = states[2 * t - 2];
      states[2 * t + 1] = states[2 * t - 1];
      evolve(states, 2 * t, breaks[t]);
      double kernel = observe(t, series.y()[t], states, 2 * t);
      kernels[t] = kernel;
      sum += kernel;
    }
    return sum;
  }

  @Override
  public boolean agree(double[] one, double[] other, int at) {
    double alpha = one[at];
    double beta = one[at + 1];
    double variance = family.variance(alpha, beta);
    if (Math.abs(family.variance(other[at], other[at + 1]) - variance) > TOLERANCE * variance) {
      return false;
    }
    double gap = family.shift(alpha, beta, other[at] - alpha, other[at + 1] - beta);
    return gap * gap <= TOLERANCE * TOLERANCE * variance;
  }
}
