package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/** A Poisson number of Gamma amounts, with a log link. One thread owns an instance. */
final class TweedieLaw implements ObservationLaw {
  /** Terms this far below the largest, in logs, are lost in rounding. */
  private static final double NEGLIGIBLE = -25;

  /** With more amounts than this in a response, the saddlepoint's density is right to 1e-7. */
  private static final double MANY = 1e7;

  private final double phi;
  private final double power;

  /** That of each Gamma amount. */
  private final double shape;

  /** The log of j! Γ(j shape), by j; 0 until asked for. */
  private final double[] logGammas = new double[128];

  TweedieLaw(double phi, double power) {
    this.phi = phi;
    this.power = power;
    shape = (2 - power) / (power - 1);
  }

  @Override
  public double logKernel(double y, double size, double eta) {
    double falling = y > 0 ? y * Fast.exp((1 - power) * eta) / (1 - power) : 0;
    return size / phi * (falling - Fast.exp((2 - power) * eta) / (2 - power));
  }

  @Override
  public double score(double y, double size, double eta) {
    return size
        / phi
        * (y * Family.boundedExp((1 - power) * eta) - Family.boundedExp((2 - power) * eta));
  }

  @Override
  public double information(double y, double size, double eta) {
    double falling = (power - 1) * y * Family.boundedExp((1 - power) * eta);
    return size / phi * (falling + (2 - power) * Family.boundedExp((2 - power) * eta));
  }

  /**
   * Sums the series of Dunn and Smyth (2005) outwards from its largest term. The terms form a
   * smooth bell, so a wide one needs only a few in each of its sds.
   */
  @Override
  public double logBase(double y, double size) {
    if (y == 0) {
      return 0;
    }
    double logY = Fast.log(y);
    double logPhi = Fast.log(phi / size);
    double usual = Fast.exp((2 - power) * logY - logPhi) / (2 - power);
    if (usual > MANY) {
      return -0.5 * (Math.log(2 * Math.PI) + logPhi + power * logY) - logKernel(y, size, logY);
    }
    double logFactor =
        shape * (logY - Fast.log(power - 1)) - (1 + shape) * logPhi - Fast.log(2 - power);
    int stride = (int) Math.max(1, Math.sqrt(usual * (power - 1)) / 2);
    int centre = (int) Math.max(1, Math.rint(usual));
    double peak = centre * logFactor - logGammas(centre);
    double total = 1;
    for (int step = -stride; step <= stride; step += 2 * stride) {
      double log = 0;
      for (int j = centre + step; j >= 1 && log > NEGLIGIBLE; j += step) {
        log = j * logFactor - logGammas(j) - peak;
        total += Fast.exp(log);
      }
    }
    return peak + Fast.log(total * stride) - logY;
  }

  private double logGammas(int j) {
    if (j < logGammas.length && logGammas[j] != 0) {
      return logGammas[j];
    }
    double found = Special.logRising(1, j) + Special.logGamma(j * shape);
    if (j < logGammas.length) {
      logGammas[j] = found;
    }
    return found;
  }

  @Override
  public boolean hasDearBase() {
    return true;
  }

  @Override
  public double draw(double size, double eta, SplittableRandom random) {
    double expected = size / phi * Family.boundedExp((2 - power) * eta) / (2 - power);
    double amounts = Variates.poisson(expected, random);
    return amounts == 0
        ? 0
        : Family.boundedExp(
            eta + Variates.logGamma(amounts * shape, random) - Fast.log(expected * shape));
  }
}
