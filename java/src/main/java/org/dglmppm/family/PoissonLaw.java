package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Variates;

/** Poisson counts with a log link. A row's offset already allows for its size. */
record PoissonLaw() implements ObservationLaw {
  @Override
  public double logKernel(double y, double size, double eta) {
    return y * eta - Fast.exp(eta);
  }

  @Override
  public double draw(double size, double eta, SplittableRandom random) {
    return Variates.poisson(Family.boundedExp(eta), random);
  }

  @Override
  public double score(double y, double size, double eta) {
    return y - Family.boundedExp(eta);
  }

  @Override
  public double information(double y, double size, double eta) {
    return Family.boundedExp(eta);
  }

  @Override
  public boolean poolsRows() {
    return true;
  }
}
