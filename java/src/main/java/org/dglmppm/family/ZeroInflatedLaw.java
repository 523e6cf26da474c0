package org.dglmppm.family;

import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;

/**
 * Counts of which a share are structural zeros. The counts' own law must have a base of 0 at 0. At
 * a zero the log density is not concave.
 */
public record ZeroInflatedLaw(ObservationLaw counts, double share) implements ObservationLaw {
  @Override
  public double logKernel(double y, double size, double eta) {
    double own = counts.logKernel(y, size, eta);
    return y > 0 ? own + Fast.log(1 - share) : Fast.log(share + (1 - share) * Fast.exp(own));
  }

  @Override
  public double logBase(double y, double size) {
    return counts.logBase(y, size);
  }

  @Override
  public double draw(double size, double eta, SplittableRandom random) {
    return random.nextDouble() < share ? 0 : counts.draw(size, eta, random);
  }

  /** Returns the chance that a response came from the counts' own law. */
  private double counted(double y, double size, double eta) {
    double own = y > 0 ? 1 : (1 - share) * Fast.exp(counts.logKernel(y, size, eta));
    return y > 0 ? 1 : own / (share + own);
  }

  @Override
  public double score(double y, double size, double eta) {
    return counted(y, size, eta) * counts.score(y, size, eta);
  }

  @Override
  public double information(double y, double size, double eta) {
    double chance = counted(y, size, eta);
    double score = counts.score(y, size, eta);
    return chance * (counts.information(y, size, eta) - (1 - chance) * score * score);
  }
}
