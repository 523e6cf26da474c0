package org.dglmppm.run;

/** One Markov chain that has finished its warm-up and can be continued at will. */
public interface Walker {
  /** Makes the first moves of an iteration, after which the state is as good a draw as any. */
  default void beginStep() {}

  /** Makes the rest of them. */
  void step();

  /** Adds the current draw to a trace. */
  void record(Trace trace);

  /** Frees whatever can be rebuilt if the chain goes on. */
  default void rest() {}
}
