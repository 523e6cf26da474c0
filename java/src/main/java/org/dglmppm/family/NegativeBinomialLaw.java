package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/**
 * Negative binomial counts with a log link.
 *
 * @param weighted whether a row's size multiplies the shape, as it does not extra Poisson noise
 */
record NegativeBinomialLaw(double shape, double logShape, boolean weighted)
    implements ObservationLaw {
  NegativeBinomialLaw(double shape, boolean weighted) {
    this(shape, Fast.log(shape), weighted);
  }

  private double shapeOf(double size) {
    return weighted ? shape * size : shape;
  }

  private double logOdds(double size, double eta) {
    return eta - (weighted && size != 1 ? Fast.log(shape * size) : logShape);
  }

  @Override
  public double logKernel(double y, double size, double eta) {
    double logOdds = logOdds(size, eta);
    return y * logOdds - (y + shapeOf(size)) * Special.softplus(logOdds);
  }

  @Override
  public double logBase(double y, double size) {
    return Special.logRising(shapeOf(size), y);
  }

  @Override
  public double draw(double size, double eta, SplittableRandom random) {
    double k = shapeOf(size);
    return Variates.poisson(
        Family.boundedExp(eta + (Variates.logGamma(k, random) - Fast.log(k))), random);
  }

  @Override
  public double score(double y, double size, double eta) {
    return y - (y + shapeOf(size)) * Special.logistic(logOdds(size, eta));
  }

  @Override
  public double information(double y, double size, double eta) {
    return (y + shapeOf(size)) * Special.logisticDensity(logOdds(size, eta));
  }

  @Override
  public void expand(double y, double size, double eta, double[] out) {
    double k = shapeOf(size);
    double mean = Family.boundedExp(eta);
    double share = mean / (mean + k);
    out[0] = y * logOdds(size, eta) - (y + k) * Fast.log1p(mean / k);
    out[1] = y - (y + k) * share;
    out[2] = (y + k) * share * (k / (mean + k));
  }

  @Override
  public boolean poolsRows() {
    return true;
  }
}
