package org.dglmppm.facade;

/** The largest requests the engine takes. */
final class Limits {
  static final int ROWS = 1_000_000;
  static final int COEFFICIENTS = 100;
  static final int CHAINS = 1000;
  static final int ITERATIONS = 100_000_000;
  static final int DRAWS = 10_000_000;
  static final int PARTICLES = 10_000_000;

  /** Log densities of larger counts lose too many digits to cancellation. */
  static final double COUNT = 1e12;

  /** Squares and ratios of numbers within this size stay finite. */
  static final double MAGNITUDE = 1e60;

  private Limits() {}
}
