package org.dglmppm.numeric;

import java.util.SplittableRandom;

/** A normal law along a line of places, each tied only to its neighbours. */
public final class Tridiagonal {
  // The precision's diagonal, its entry between each place and the one before, and the linear term.
  private final double[] diagonal;
  private final double[] links;
  private final double[] linear;

  public Tridiagonal(int capacity) {
    diagonal = new double[capacity];
    links = new double[capacity];
    linear = new double[capacity];
  }

  /** Sets a place's terms. The first place's link is ignored. */
  public void set(int place, double precision, double link, double gradient) {
    diagonal[place] = precision;
    links[place] = link;
    linear[place] = gradient;
  }

  /** Draws the first so many places, whose terms it spoils. The result lasts until one is set. */
  public double[] draw(int size, SplittableRandom random) {
    for (int i = 1; i < size; i++) {
      double share = links[i] / diagonal[i - 1];
      diagonal[i] -= share * links[i];
      linear[i] -= share * linear[i - 1];
    }
    for (int i = size - 1; i >= 0; i--) {
      double pulled = linear[i] - (i + 1 < size ? links[i + 1] * linear[i + 1] : 0);
      linear[i] = (pulled + Math.sqrt(diagonal[i]) * random.nextGaussian()) / diagonal[i];
    }
    return linear;
  }
}
