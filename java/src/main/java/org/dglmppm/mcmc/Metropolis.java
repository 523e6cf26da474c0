package org.dglmppm.mcmc;

import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import org.dglmppm.numeric.Variates;

/** The Metropolis-Hastings rule, which counts what one move of one chain has done with it. */
public class Metropolis {
  private final SplittableRandom random;
  private long runs;
  private long tries;
  private long acceptances;
  private long nanoseconds;
  private double lastLogRatio = Double.NaN;

  public Metropolis(SplittableRandom random) {
    this.random = random;
  }

  /** Applies a move under this rule, and times it. */
  public final void run(Move move) {
    long start = System.nanoTime();
    move.apply(this);
    nanoseconds += System.nanoTime() - start;
    runs++;
  }

  /** Whether to accept a proposal. A ratio that is NaN is rejected. */
  public final boolean accepts(double logRatio) {
    lastLogRatio = asUsed(logRatio);
    return count(lastLogRatio >= 0 || Variates.logUniform(random) < lastLogRatio);
  }

  /** Does likewise, but works out a dear ratio only if a cheap upper bound leaves it a chance. */
  public final boolean accepts(double logBound, DoubleSupplier logRatio) {
    double needed = Variates.logUniform(random);
    return count(needed < asUsed(logBound) && needed < asUsed(logRatio.getAsDouble()));
  }

  /** Counts a draw from a full conditional, which needs no decision. */
  public final void countGibbsDraw() {
    lastLogRatio = 0;
    count(true);
  }

  /** Tests distort the ratio here, to prove that they would notice. */
  protected double asUsed(double logRatio) {
    return logRatio;
  }

  private boolean count(boolean accepted) {
    tries++;
    acceptances += accepted ? 1 : 0;
    return accepted;
  }

  public final long tries() {
    return tries;
  }

  /** Returns the chance that the last proposal had. */
  public final double lastChance() {
    return Double.isNaN(lastLogRatio) ? 0 : Math.exp(Math.min(0, lastLogRatio));
  }

  public final MoveCounts counts(String name) {
    return new MoveCounts(name, runs, tries, acceptances, nanoseconds * 1e-9);
  }
}
