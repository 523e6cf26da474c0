package org.dglmppm.additive.mcmc;

/** How much work the seasons' drift is worth, by how strong it has been in warm-up. */
final class SeasonTuning {
  /** Low enough that a default warm-up all but forgets the start. */
  private static final double GAIN = 0.02;

  // The shares of iterations that redraw a drift that is mostly off, and one that is always on.
  private static final double LEAST_RUN_SHARE = 0.3;
  private static final double MOST_RUN_SHARE = 0.7;

  /** Keeps strong drift within reach, though warm-up saw none. */
  private static final double LEAST_FILTER_SHARE = 0.03;

  /** Drift that is strong in a quarter of the draws gets all of the filter's moves. */
  private static final double FILTER_SHARE_PER_STRONG = 4;

  private double drifting = 0.5;
  private double strong = 0.15;

  /** Takes {@link FaintDrifts#strongest}. */
  void observe(double strength) {
    drifting += GAIN * ((strength > 0 ? 1 : 0) - drifting);
    strong += GAIN * ((strength > 1 ? 1 : 0) - strong);
  }

  /** Returns the share of iterations that run {@link FaintDrifts}. */
  double runShare() {
    return LEAST_RUN_SHARE + (MOST_RUN_SHARE - LEAST_RUN_SHARE) * drifting;
  }

  /** Returns the share of the filter's moves of such a drift that are made. */
  double filterShare() {
    return LEAST_FILTER_SHARE + FILTER_SHARE_PER_STRONG * strong;
  }
}
