package org.dglmppm.discount.mcmc;

/** One iteration of a Markov chain on a {@link Path}. */
interface Kernel {
  /** Runs the given iteration, counted from 0 and including the warm-up. */
  void iterate(int iteration);
}
