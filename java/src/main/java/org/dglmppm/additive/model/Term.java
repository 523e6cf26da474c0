package org.dglmppm.additive.model;

/**
 * Coefficients that drift at one rate and jump together.
 *
 * @param from the first of its positions in the state
 * @param to one past the last
 * @param share the chance that a break involves it; 0 if it is fixed
 * @param harmonics for a season, each coefficient's multiple of the base frequency
 */
public record Term(Kind kind, int from, int to, double share, double[] harmonics) {
  /** What a term is. */
  public enum Kind {
    LEVEL,
    SLOPE,
    SEASON,
    COEFFICIENT
  }

  public int width() {
    return to - from;
  }
}
