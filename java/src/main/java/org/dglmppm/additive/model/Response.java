package org.dglmppm.additive.model;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.data.Censoring;
import org.dglmppm.data.Series;
import org.dglmppm.family.CensoredLaw;
import org.dglmppm.family.Family;
import org.dglmppm.family.Likelihood;
import org.dglmppm.family.ObservationLaw;
import org.dglmppm.family.ZeroInflatedLaw;

/** The responses of a series, and their laws given the linear predictor. */
public final class Response {
  /** Pooling more than this would add to the rounding error of large counts. */
  private static final double MOST_POOLED = 1e8;

  /** The rows that have a response. */
  public final int observed;

  public final OutlierLaw outliers;

  private final Family family;
  private final double[] y;
  private final Censoring censoring;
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
    censoring = series.censoring();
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
    return censoring.hides(t)
        ? outliers.logProbability(censoring.lower()[t], censoring.upper()[t], eta)
        : outliers.logDensity(y[t], trials(t), eta);
  }

  /** Returns the law at one value of the dispersion, with no structural zeros. */
  public Law at(double dispersion) {
    return at(dispersion, 0, 0, new double[0]);
  }

  /** Returns the law under some labels, which it follows as they change. */
  public Law at(Values values, Labels labels) {
    return at(values.dispersion, values.get(AdditiveModel.POWER), values.zeroOdds, labels.scale);
  }

  /** Takes the odds of a structural zero, and what multiplies them in each row, or nothing. */
  public Law at(double dispersion, double power, double zeroOdds, double[] scale) {
    return new Law(family.law(dispersion, power, floor), zeroOdds, scale);
  }

  /** Returns that of a row that is no outlier, where the noise has this scale. */
  public Law ordinary(Values values, double scale) {
    return family.isNormal()
        ? at(values.errorVariance(scale, 0))
        : at(
            values.dispersion,
            values.get(AdditiveModel.POWER),
            values.zeroOdds * scale,
            new double[0]);
  }

  public int[] censoredRows() {
    return IntStream.range(0, y.length).filter(t -> censoring.hides(t) && isObserved(t)).toArray();
  }

  /** Whether row t has a response, and that is 0. */
  public boolean isZero(int t) {
    return y[t] == 0;
  }

  /** An {@link ObservationLaw} applied to these rows. The log density is kernel plus base. */
  public final class Law {
    private final ObservationLaw law;
    private final double zeroOdds;
    private final double[] scale;

    /** Whether every row has the law as it stands. */
    private final boolean plain;

    /** By count, or else by row; NaN until asked for. */
    private double[] bases = {};

    private Law(ObservationLaw law, double zeroOdds, double[] scale) {
      this.law = law;
      this.zeroOdds = zeroOdds;
      this.scale = scale;
      plain = zeroOdds == 0 && censoring.isEmpty();
    }

    private ObservationLaw inRow(int t) {
      if (zeroOdds > 0) {
        return new ZeroInflatedLaw(
            law, Values.shareAt(zeroOdds * (scale.length == 0 ? 1 : scale[t])));
      }
      return censoring.hides(t)
          ? new CensoredLaw(law, censoring.lower()[t], censoring.upper()[t])
          : law;
    }

    public double logKernel(int t, double eta) {
      return plain ? law.logKernel(y[t], size(t), eta) : inRow(t).logKernel(y[t], size(t), eta);
    }

    /** Returns that of a count that is no structural zero. */
    public double logCountKernel(int t, double eta) {
      return law.logKernel(y[t], size(t), eta);
    }

    public double logBase(int t) {
      return censoring.hides(t) ? 0 : law.logBase(y[t], size(t)) + constants[t];
    }

    /** Returns {@link #logBase} to a caller that asks for many rows. */
    public double rememberedBase(int t) {
      boolean byRow = smallCounts == 0 && law.hasDearBase();
      if (!byRow && (smallCounts == 0 || y[t] >= smallCounts)) {
        return logBase(t);
      }
      if (bases.length == 0) {
        bases = new double[byRow ? y.length : smallCounts];
        Arrays.fill(bases, Double.NaN);
      }
      int place = byRow ? t : (int) y[t];
      if (Double.isNaN(bases[place])) {
        bases[place] = logBase(t);
      }
      return bases[place];
    }

    /** Returns the log density of rows {@code from} to {@code to - 1}, which all have responses. */
    public double logDensity(int from, int to, double[] predictors) {
      boolean pools = plain && law.poolsRows() && (hasTrials || sizes.length == 0);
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
      inRow(t).expand(y[t], size(t), eta, out);
    }

    public double information(int t, double eta) {
      return inRow(t).information(y[t], size(t), eta);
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
          return inRow(t).score(y[t], size(t), eta);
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
      return inRow(t).draw(size(t), eta, random);
    }
  }
}
