package org.dglmppm.mcmc;

/** What a move has done. Its time includes that of any moves made within it. */
public record MoveCounts(String name, long runs, long tries, long acceptances, double seconds) {
  public MoveCounts plus(MoveCounts other) {
    return new MoveCounts(
        name,
        runs + other.runs,
        tries + other.tries,
        acceptances + other.acceptances,
        seconds + other.seconds);
  }
}
