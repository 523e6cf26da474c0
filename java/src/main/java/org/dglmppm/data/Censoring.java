package org.dglmppm.data;

/**
 * Limits between which each response is known to lie. A row is censored where they differ. Both are
 * empty if none is.
 */
public record Censoring(double[] lower, double[] upper) {
  public static final Censoring NONE = new Censoring(new double[0], new double[0]);

  public boolean isEmpty() {
    return lower.length == 0;
  }

  public boolean hides(int t) {
    return t < lower.length && lower[t] < upper[t];
  }
}
