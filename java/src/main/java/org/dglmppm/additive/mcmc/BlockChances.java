package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.List;
import org.dglmppm.numeric.Fast;

/**
 * The chances that several {@link RunLengths} give a set of jumps. The same blocks come up again
 * and again, so their chances are remembered. Threads may share it: an entry never changes, and one
 * that is lost is worked out again.
 */
final class BlockChances {
  private static final int SLOT_BITS = 15;

  /** The multiplier of Fibonacci hashing. */
  private static final int SCATTER = 0x9E3779B9;

  /** Chances are multiplied, to spare logarithms, until they near underflow. */
  private static final double LEAST_PRODUCT = 1e-150;

  private record Entry(int code, int end, double[] chances) {}

  private final List<RunLengths> laws;
  private final int rows;
  private final Entry[] slots = new Entry[1 << SLOT_BITS];

  BlockChances(List<RunLengths> laws, int rows) {
    this.laws = laws;
    this.rows = rows;
  }

  /** Returns the log probability of these jumps, the last first, in a mixture of the laws. */
  double logMixture(int[] jumps, double[] shares) {
    double[] products = Arrays.copyOf(shares, shares.length);
    double logUnit = 0;
    double total = 0;
    for (int i = 0, end = rows; i <= jumps.length; i++) {
      int code = i < jumps.length ? jumps[i] : 0;
      double[] chances = chances(code, end);
      total = 0;
      for (int j = 0; j < products.length; j++) {
        products[j] *= chances[j];
        total += products[j];
      }
      if (total < LEAST_PRODUCT && total > 0) {
        logUnit += Fast.log(total);
        for (int j = 0; j < products.length; j++) {
          products[j] /= total;
        }
        total = 1;
      }
      end = code >> 3;
    }
    return logUnit + Fast.log(total);
  }

  private double[] chances(int code, int end) {
    int slot = ((code * (rows + 1) + end) * SCATTER) >>> (Integer.SIZE - SLOT_BITS);
    Entry entry = slots[slot];
    if (entry == null || entry.code != code || entry.end != end) {
      double[] chances = new double[laws.size()];
      for (int j = 0; j < chances.length; j++) {
        chances[j] = laws.get(j).chance(code, end);
      }
      entry = new Entry(code, end, chances);
      slots[slot] = entry;
    }
    return entry.chances;
  }
}
