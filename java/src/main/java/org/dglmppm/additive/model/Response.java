package org.dglmppm.additive.model;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.data.Series;
import org.dglmppm.family.Family;
import org.dglmppm.family.Likelihood;
import org.dglmppm.family.ObservationLaw;

/** The responses of a series, and their laws given the linear predictor. */
public final class Response {
  /** Pooling more than this would add to the rounding error of large counts. */
  private static final double MOST_POOLED = 1e8;

  /** The rows that have a response. */
  public final int observed;

  public final OutlierLaw outliers;

  private final Family family;
  private final double[] y;
  private final double floor;
  private final boolean hasTrials;

  /** Each row's trials or weight; empty if all are 1. */
  private final double[] sizes;

  /** Counts below this are few enough for a law to remember their bases. */
  private final int smallCounts;

  private final double[] constants;

  Response(Family family, Series series, Scales scales) {
    this.family = family;
    y = series.y();
    floor = scales.floor();
    hasTrials = family.hasTrials();
    sizes = hasTrials ? series.trials() : series.weights();
    outliers = new OutlierLaw(family, scales.rowNoise());
    constants = new double[family.isNormal() ? 0 : y.length];
    int seen = 0;
    double largest = 0;
    for (int t = 0; t < y.length; t++) {
      if (t < constants.length && isObserved(t)) {
        constants[t] = family.logConstant(y[t], trials(t));
        largest = y[t] < 2 * y.length ? Math.max(largest, y[t]) : largest;
      }
      seen += isObserved(t) ? 1 : 0;
    }
    observed = seen;
    smallCounts = family.isCount() && sizes.length == 0 ? (int) largest + 1 : 0;
  }

  public boolean isObserved(int t) {
    return !Double.isNaN(y[t]) && trials(t) > 0;
  }

  public double trials(int t) {
    return hasTrials ? sizes[t] : 1;
  }

  private double size(int t) {
    return sizes.length == 0 ? 1 : sizes[t];
  }

  /** Returns the response itself on the link scale. */
  public double saturated(int t) {
    return family.saturated(y[t], trials(t));
  }

  public double logOutlier(int t, double eta) {
    return outliers.logDensity(y[t], trials(t), eta);
  }

  /** Returns the law at one value of the dispersion. */
  public Law at(double dispersion) {
    return new Law(family.law(dispersion, floor));
  }

  /** An {@link ObservationLaw} applied to these rows. The log density is kernel plus base. */
  public final class Law {
    private final ObservationLaw law;

    /** By count; NaN until asked for. */
    private double[] bases = {};

    private Law(ObservationLaw law) {
      this.law = law;
    }

    public double logKernel(int t, double eta) {
      return law.logKernel(y[t], size(t), eta);
    }

    public double logBase(int t) {
      return law.logBase(y[t], size(t)) + constants[t];
    }

    /** Returns {@link #logBase} to a caller that asks for many rows. */
    public double rememberedBase(int t) {
      if (smallCounts == 0 || y[t] >= smallCounts) {
        return logBase(t);
      }
      if (bases.length == 0) {
        bases = new double[smallCounts];
        Arrays.fill(bases, Double.NaN);
      }
      int count = (int) y[t];
      if (Double.isNaN(bases[count])) {
        bases[count] = logBase(t);
      }
      return bases[count];
    }

    /** Returns the log density of rows {@code from} to {@code to - 1}, which all have responses. */
    public double logDensity(int from, int to, double[] predictors) {
      boolean pools = law.poolsRows() && (hasTrials || sizes.length == 0);
      double total = 0;
      for (int t = from; t < to; ) {
        int first = t;
        double responses = 0;
        double size = 0;
        do {
          total += rememberedBase(t);
          responses += y[t];
          size += size(t++);
        } while (t < to && predictors[t] == predictors[first] && pools && responses < MOST_POOLED);
        int rows = t - first;
        total +=
            rows == 1
                ? logKernel(first, predictors[first])
                : rows * law.logKernel(responses / rows, size / rows, predictors[first]);
      }
      return total;
    }

    /** Writes the kernel, its slope and its curvature at a predictor. */
    public void expand(int t, double eta, double[] out) {
      law.expand(y[t], size(t), eta, out);
    }

    public double information(int t, double eta) {
      return law.information(y[t], size(t), eta);
    }

    /** Returns the kernel of row t as a function of its predictor. */
    public Likelihood of(int t) {
      return new Likelihood() {
        @Override
        public double logValue(double eta) {
          return logKernel(t, eta);
        }

        @Override
        public double score(double eta) {
          return law.score(y[t], size(t), eta);
        }

        @Override
        public double information(double eta) {
          return Law.this.information(t, eta);
        }

        @Override
        public boolean isPrecise() {
          return y[t] < Likelihood.PRECISE_BELOW || !family.isCount();
        }
      };
    }

    /** Draws row t's response. */
    public double draw(int t, double eta, SplittableRandom random) {
      return law.draw(size(t), eta, random);
    }
  }
}
