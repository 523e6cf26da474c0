package org.dglmppm.mcmc;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;

/** Moves, each made so often on average. After warm-up no rate may depend on the chain's state. */
public final class MoveList {
  private record Entry(Move move, Metropolis rule, DoubleSupplier rate, RateCounter counter) {}

  private final List<Entry> entries = new ArrayList<>();
  private final List<Entry> due = new ArrayList<>();
  private final SplittableRandom random;

  public MoveList(SplittableRandom random) {
    this.random = random;
  }

  public void add(Move move, Metropolis rule, DoubleSupplier rate) {
    entries.add(new Entry(move, rule, rate, new RateCounter(random)));
  }

  public void runInOrder() {
    for (Entry entry : entries) {
      for (int i = entry.counter.count(entry.rate.getAsDouble()); i > 0; i--) {
        entry.rule.run(entry.move);
      }
    }
  }

  /** Reversible moves in random order are reversible together, and so can serve as a proposal. */
  public void runShuffled() {
    for (Entry entry : entries) {
      for (int i = (int) (entry.rate.getAsDouble() + random.nextDouble()); i > 0; i--) {
        due.add(entry);
      }
    }
    while (!due.isEmpty()) {
      Entry entry = due.remove(random.nextInt(due.size()));
      entry.rule.run(entry.move);
    }
  }
}
