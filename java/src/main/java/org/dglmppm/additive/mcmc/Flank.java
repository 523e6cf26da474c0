package org.dglmppm.additive.mcmc;

import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.mcmc.Residuals.Guess;
import org.dglmppm.numeric.Fast;

/** The responses on one side of a site, as far as the next break. They guide proposals there. */
record Flank(int count, double mean, double squares) {
  /** Further rows would show drift as much as noise. */
  private static final int LONGEST = 40;

  /** Outliers, covariates and autocorrelation are all ignored, so many guesses must be wide. */
  private static final double WIDE_SHARE = 0.25;

  static Flank before(Frame frame, int site) {
    return of(frame, Math.max(site - LONGEST, frame.labels.previousBreak(site)), site);
  }

  static Flank from(Frame frame, int site) {
    return of(frame, site, Math.min(site + LONGEST, frame.labels.nextBreak(site)));
  }

  private static Flank of(Frame frame, int from, int to) {
    int count = 0;
    double mean = 0;
    double squares = 0;
    for (int t = from; t < to; t++) {
      double gap = frame.observation(t) - mean;
      if (!Double.isNaN(gap)) {
        mean += gap / ++count;
        squares += gap * gap * (count - 1) / count;
      }
    }
    return new Flank(count, mean, squares);
  }

  /** Returns a proposal for the log of the variance here over another, which it leans towards. */
  Guess logVarianceOver(double other) {
    int freedom = Math.max(0, count - 1);
    double ratio = (squares / other + 0.5) / (freedom + 0.5);
    return new Guess(Fast.log(ratio), Math.sqrt(3.0 / (freedom + 1)), WIDE_SHARE);
  }
}
