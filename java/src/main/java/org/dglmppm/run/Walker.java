package org.dglmppm.run;

/** One Markov chain that has finished its warm-up and can be continued at will. */
public interface Walker {
  void step();

  /** Adds the current draw to a trace. */
  void record(Trace trace);

  /** Frees whatever can be rebuilt if the chain goes on. */
  default void rest() {}
}
