package org.dglmppm.mcmc;

import java.util.SplittableRandom;

/**
 * Spaces a move's turns evenly. Turns drawn at random cost as much, but their long gaps leave the
 * draws more alike.
 */
final class RateCounter {
  private double credit;

  RateCounter(SplittableRandom random) {
    credit = random.nextDouble();
  }

  /** Returns how often to make a move now that is made this often on average. */
  int count(double mean) {
    credit += Math.max(0, mean);
    int due = (int) credit;
    credit -= due;
    return due;
  }
}
