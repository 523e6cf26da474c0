package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/** Shares between 0 and 1 with a logit link. The dispersion is the sum of the beta law's shapes. */
public record BetaFamily() implements Family {
  /** The nearest that a share comes to 0 or 1. */
  private static final double MARGIN = 1e-15;

  /** Beyond this the log density loses its digits. */
  private static final double MOST_PRECISE = 1e9;

  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public boolean isBounded() {
    return true;
  }

  @Override
  public boolean supports(double y, double k) {
    return y > 0 && y < 1;
  }

  @Override
  public double inverseLink(double predictor) {
    return share(predictor);
  }

  private static double share(double logit) {
    return Math.max(Double.MIN_NORMAL, Math.min(1 - MARGIN, Special.logistic(logit)));
  }

  @Override
  public double saturated(double y, double trials) {
    return Special.logit(y);
  }

  @Override
  public double linkSlope(double y) {
    return 1 / (y * (1 - y));
  }

  @Override
  public double logConstant(double y, double trials) {
    return Fast.log(linkSlope(y));
  }

  @Override
  public ObservationLaw law(double dispersion, double leastVariance) {
    return new Law(Math.min(dispersion, Math.min(MOST_PRECISE, 4 / leastVariance)));
  }

  /** Its information is the expected one, as the observed can be negative. */
  private record Law(double precision) implements ObservationLaw {
    private double shape(double size, double eta) {
      return precision * size * Math.max(1e-100, Special.logistic(eta));
    }

    @Override
    public double logKernel(double y, double size, double eta) {
      double a = shape(size, eta);
      double b = shape(size, -eta);
      return a * Fast.log(y) + b * Fast.log(1 - y) - Special.logGamma(a) - Special.logGamma(b);
    }

    @Override
    public double logBase(double y, double size) {
      return Special.logGamma(precision * size);
    }

    @Override
    public boolean hasDearBase() {
      return true;
    }

    /** A wide difference keeps its digits however large the precision. */
    @Override
    public double score(double y, double size, double eta) {
      return (logKernel(y, size, eta + 1e-3) - logKernel(y, size, eta - 1e-3)) / 2e-3;
    }

    @Override
    public double information(double y, double size, double eta) {
      double slope = precision * size * Special.logisticDensity(eta);
      return slope * slope * (trigamma(shape(size, eta)) + trigamma(shape(size, -eta)));
    }

    /** Within a few percent, which is enough for a curvature. */
    private static double trigamma(double x) {
      return 1 / (x * x) + 1 / (x + 0.55);
    }

    @Override
    public double draw(double size, double eta, SplittableRandom random) {
      return share(Variates.logitBeta(shape(size, eta), shape(size, -eta), random));
    }
  }
}
