package org.dglmppm.mcmc;

/** One Markov move. It leaves the posterior as it is, and decides only through the rule given. */
@FunctionalInterface
public interface Move {
  void apply(Metropolis rule);
}
