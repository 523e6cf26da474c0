package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;

/**
 * Gives a move a share of the turns, evenly spaced. Turns drawn at random cost as much, but their
 * long gaps leave the draws more alike. After warm-up, the share must not depend on the chain's
 * state.
 */
final class Turns {
  private double credit;

  Turns(SplittableRandom random) {
    credit = random.nextDouble();
  }

  /** Returns how often to make a move now that is made this often on average. */
  int count(double mean) {
    credit += Math.max(0, mean);
    int due = (int) credit;
    credit -= due;
    return due;
  }

  boolean isDue(double share) {
    return count(share) > 0;
  }
}
