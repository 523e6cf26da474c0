package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.numeric.Variates;

/**
 * Records which start took over the weight of each that {@link RunLengths} stopped following, so
 * that those can still be proposed. A start and its wards share its weight in fixed proportions.
 * Starts go by their codes.
 */
final class Heirs {
  /** A start that outlives thousands of others could otherwise overflow. */
  private static final double LARGEST_ESTATE = 1e100;

  private static final double[] ALONE = {1};

  // For a start that has ended: its heir, its last row, and its own share in its heir's units.
  private final int[] heirs;
  private final int[] lastRows;
  private final double[] scales;

  // For any start: itself and then its wards, and the running sums of their shares.
  private final int[][] members;
  private final double[][] estates;
  private final int[] wards;

  Heirs(int codes) {
    heirs = new int[codes];
    lastRows = new int[codes];
    Arrays.fill(lastRows, Integer.MAX_VALUE);
    scales = new double[codes];
    members = new int[codes][];
    estates = new double[codes][];
    Arrays.fill(estates, ALONE);
    wards = new int[codes];
  }

  /** Returns how many wards a start has so far. */
  int wards(int code) {
    return wards[code];
  }

  /** Returns the weight of a start with its first so many wards, over its own. */
  double estate(int code, int count) {
    return estates[code][count];
  }

  /** Ends a start after row t, when it has {@code ratio} times its heir's weight. */
  void bequeath(int code, int heir, double ratio, int t) {
    double before = estate(heir, wards[heir]);
    if (before > LARGEST_ESTATE) {
      return;
    }
    heirs[code] = heir;
    lastRows[code] = t;
    scales[code] = before * ratio / estate(code, wards[code]);
    int place = ++wards[heir];
    if (place == estates[heir].length) {
      estates[heir] = Arrays.copyOf(estates[heir], 4 * place);
      members[heir] = Arrays.copyOf(place == 1 ? new int[] {heir} : members[heir], 4 * place);
    }
    members[heir][place] = code;
    estates[heir][place] = before + before * ratio;
  }

  /** Returns the start that holds this one's weight when row {@code end} begins. */
  int holder(int code, int end) {
    int holder = code;
    while (lastRows[holder] < end) {
      holder = heirs[holder];
    }
    return holder;
  }

  /** Returns a start's own weight over that of its holder. */
  double scale(int code, int holder) {
    double scale = 1;
    for (int ward = code; ward != holder; ward = heirs[ward]) {
      scale *= scales[ward];
    }
    return scale;
  }

  /** Draws a start, or one that is held through its first so many wards. */
  int draw(int code, int count, SplittableRandom random) {
    int place = count == 0 ? 0 : Variates.pick(estates[code], count + 1, random);
    return place == 0 ? code : draw(members[code][place], wards[members[code][place]], random);
  }
}
