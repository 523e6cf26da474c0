package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/** Successes in a row's trials, with a logit link. */
record BinomialLaw() implements ObservationLaw {
  @Override
  public double logKernel(double y, double size, double eta) {
    return y * eta - size * Special.softplus(eta);
  }

  @Override
  public double draw(double size, double eta, SplittableRandom random) {
    return Variates.binomial(size, Special.logistic(eta), random);
  }

  @Override
  public double score(double y, double size, double eta) {
    return y - size * Special.logistic(eta);
  }

  @Override
  public double information(double y, double size, double eta) {
    return size * Special.logisticDensity(eta);
  }

  @Override
  public boolean poolsRows() {
    return true;
  }
}
