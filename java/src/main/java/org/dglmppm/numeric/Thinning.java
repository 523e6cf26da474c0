package org.dglmppm.numeric;

import java.util.SplittableRandom;

/** Cuts a weighted list down without duplicates, as Fearnhead and Clifford (2003) do. */
public final class Thinning {
  /** Takes each survivor, in order; dividing its weight by its chance keeps the list unbiased. */
  public interface Keeper {
    void keep(int index, double chance);
  }

  private Thinning() {}

  /** Keeps up to {@code capacity} of the first items, each with a chance that follows its score. */
  public static void keep(
      double[] scores, int size, int capacity, SplittableRandom random, Keeper keeper) {
    double threshold = threshold(scores, size, capacity);
    double position = random.nextDouble();
    int kept = 0;
    for (int i = 0; i < size && kept < capacity; i++) {
      boolean certain = scores[i] >= threshold;
      double chance = certain ? 1 : scores[i] / threshold;
      position += certain ? 0 : chance;
      if (certain || position >= 1) {
        position -= certain ? 0 : 1;
        keeper.keep(i, chance);
        kept++;
      }
    }
  }

  /** Finds the c at which keeping each item with chance min(1, score / c) fills the capacity. */
  private static double threshold(double[] scores, int size, int capacity) {
    double total = 0;
    int live = 0;
    for (int i = 0; i < size; i++) {
      total += scores[i];
      live += scores[i] > 0 ? 1 : 0;
    }
    double threshold = live <= capacity ? Double.MIN_VALUE : total / capacity;
    int before = 0;
    while (live > capacity) {
      int certain = 0;
      double rest = 0;
      for (int i = 0; i < size; i++) {
        boolean above = scores[i] >= threshold;
        certain += above ? 1 : 0;
        rest += above ? 0 : scores[i];
      }
      // Any c above the exact one is unbiased too, and only leaves a few places empty.
      if (certain - before <= capacity / 200 || certain >= capacity) {
        break;
      }
      before = certain;
      threshold = Math.max(Double.MIN_VALUE, rest / (capacity - certain));
    }
    return threshold;
  }
}
