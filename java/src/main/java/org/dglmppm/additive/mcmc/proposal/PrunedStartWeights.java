package org.dglmppm.additive.mcmc.proposal;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.numeric.Variates;

/**
 * Records which start took over the weight of each that {@link RunLengths} stopped following, so
 * that those can still be proposed. A start and its merged starts share its weight in fixed
 * proportions. Starts go by their codes.
 */
final class PrunedStartWeights {
  /** A start that outlives thousands of others could otherwise overflow. */
  private static final double LARGEST_TOTAL = 1e100;

  private static final double[] ALONE = {1};

  // For a start that has ended: its survivor, its last row, and its own share in its survivor's
  // units.
  private final int[] survivors;
  private final int[] lastRows;
  private final double[] scales;

  // For any start: itself and then its merged starts, and the running sums of their shares.
  private final int[][] members;
  private final double[][] totals;
  private final int[] merged;

  PrunedStartWeights(int codes) {
    survivors = new int[codes];
    lastRows = new int[codes];
    Arrays.fill(lastRows, Integer.MAX_VALUE);
    scales = new double[codes];
    members = new int[codes][];
    totals = new double[codes][];
    Arrays.fill(totals, ALONE);
    merged = new int[codes];
  }

  /** Returns how many merged starts a start has so far. */
  int merged(int code) {
    return merged[code];
  }

  /** Returns the weight of a start with its first so many merged starts, over its own. */
  double total(int code, int count) {
    return totals[code][count];
  }

  /** Ends a start after row t, when it has {@code ratio} times its survivor's weight. */
  void merge(int code, int survivor, double ratio, int t) {
    double before = total(survivor, merged[survivor]);
    if (before > LARGEST_TOTAL) {
      return;
    }
    survivors[code] = survivor;
    lastRows[code] = t;
    scales[code] = before * ratio / total(code, merged[code]);
    int place = ++merged[survivor];
    if (place == totals[survivor].length) {
      totals[survivor] = Arrays.copyOf(totals[survivor], 4 * place);
      members[survivor] =
          Arrays.copyOf(place == 1 ? new int[] {survivor} : members[survivor], 4 * place);
    }
    members[survivor][place] = code;
    totals[survivor][place] = before + before * ratio;
  }

  /** Returns the start that holds this one's weight when row {@code end} begins. */
  int holder(int code, int end) {
    int holder = code;
    while (lastRows[holder] < end) {
      holder = survivors[holder];
    }
    return holder;
  }

  /** Returns a start's own weight over that of its holder. */
  double scale(int code, int holder) {
    double scale = 1;
    for (int link = code; link != holder; link = survivors[link]) {
      scale *= scales[link];
    }
    return scale;
  }

  /** Draws a start, or one that is held through its first so many merged starts. */
  int draw(int code, int count, SplittableRandom random) {
    int place = count == 0 ? 0 : Variates.pick(totals[code], count + 1, random);
    return place == 0 ? code : draw(members[code][place], merged[members[code][place]], random);
  }
}
