package org.dglmppm.mcmc;

/** One Markov chain that has finished its warm-up and can be continued at will. */
public interface Walker {
  /** An iteration comes in this many parts, and the state after each is as good a draw as any. */
  int PARTS = 4;

  /** Makes one of the parts before the last, counted from 0. */
  default void beginStep(int part) {}

  /** Makes the last part. */
  void step();

  /** Adds the current draw to a trace. */
  void record(Trace trace);

  /** Frees whatever can be rebuilt if the chain goes on. */
  default void rest() {}
}
