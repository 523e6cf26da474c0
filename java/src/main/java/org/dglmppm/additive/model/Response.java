package org.dglmppm.additive.model;

import java.util.SplittableRandom;
import org.dglmppm.family.Conjugate;
import org.dglmppm.family.Family;
import org.dglmppm.family.Likelihood;
import org.dglmppm.filter.Series;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/**
 * The law of a response that is not Normal, given its linear predictor eta. Poisson and binomial
 * responses may have extra noise of variance k on the link scale, taken from the conjugate law so
 * that it integrates out: they are then negative binomial and beta-binomial.
 */
public final class Response {
  private static final Family NEGBIN = Family.named("negbin");

  /** Pooling more than this would add to the rounding error of large counts. */
  private static final double MOST_POOLED = 1e8;

  /** The rows that have a response. */
  public final int observed;

  public final OutlierLaw outliers;
  private final Family family;
  private final Series series;
  private final double floor;
  private final boolean counts;
  private final boolean hasTrials;

  /** Counts below this are few enough for a law to tabulate their bases. */
  private final int smallCounts;

  /** The log binomial coefficient, or minus the log factorial, of each count. */
  private final double[] plainBases;

  Response(Family family, Series series, Scales scales) {
    this.family = family;
    this.series = series;
    floor = scales.floor();
    counts = family.isCount();
    hasTrials = family.hasTrials();
    outliers = new OutlierLaw(family, scales.rowNoise());
    plainBases = new double[counts ? series.length() : 0];
    Family plain = family.hasTrials() ? family : Family.named("poisson");
    int seen = 0;
    double largest = 0;
    for (int t = 0; t < series.length(); t++) {
      if (counts && isObserved(t)) {
        plainBases[t] = plain.logBase(series.y()[t], trials(t));
        largest = series.y()[t] < 2 * series.length() ? Math.max(largest, series.y()[t]) : largest;
      }
      seen += isObserved(t) ? 1 : 0;
    }
    observed = seen;
    smallCounts = (int) largest + 1;
  }

  public boolean isObserved(int t) {
    return !Double.isNaN(series.y()[t]) && trials(t) > 0;
  }

  public double trials(int t) {
    return hasTrials ? series.trials()[t] : 1;
  }

  /** Returns the response itself on the link scale, half a count inside any limit it is at. */
  public double saturated(int t) {
    double y = series.y()[t];
    if (family.isNormal()) {
      return y;
    }
    double odds = counts ? Math.max(0.5, y) : y;
    return Fast.log(family.hasTrials() ? odds / Math.max(0.5, trials(t) - y) : odds);
  }

  public double logOutlier(int t, double eta) {
    return outliers.logDensity(series.y()[t], trials(t), eta);
  }

  /** Returns the law at one value of the dispersion. */
  public Law at(double dispersion) {
    return new Law(dispersion);
  }

  /** The law at one dispersion. The log density is the kernel plus the base. */
  public final class Law {
    private final Family form;
    private final double size;
    private final double shift;

    /** Extra noise on the link scale is a row's own, however many observations it stands for. */
    private final boolean weighted;

    /** The extra variance of a binomial's logit. */
    private final double extra;

    private double gammaBase = Double.NaN;
    private double[] risings = {};
    private final boolean sized;

    private Law(double dispersion) {
      boolean widened = !family.hasDispersion() && dispersion > 0;
      form = widened && !family.hasTrials() ? NEGBIN : family;
      extra = widened && family.hasTrials() ? dispersion : 0;
      size = widened ? 1 / dispersion : counts ? dispersion : Math.min(dispersion, 1 / floor);
      shift = form.linkShift(size);
      sized = form.hasDispersion();
      weighted = family.hasDispersion() && series.weights().length > 0;
    }

    private double k(int t) {
      return hasTrials ? series.trials()[t] : weighted ? size * series.weights()[t] : size;
    }

    private double shift(int t) {
      return weighted ? form.linkShift(k(t)) : shift;
    }

    public double logKernel(int t, double eta) {
      double y = series.y()[t];
      double k = k(t);
      if (extra > 0) {
        double odds = Family.boundedExp(eta);
        double alpha = (1 + odds) / extra;
        return form.logKernel(y, k, alpha, alpha / odds);
      }
      return plainKernel(eta - shift(t), y, k);
    }

    public double logBase(int t) {
      double y = series.y()[t];
      double k = k(t);
      if (!counts) {
        if (weighted || Double.isNaN(gammaBase)) {
          gammaBase = form.logBase(1, k) + k * Fast.log(k);
        }
        return gammaBase + (k - 1) * Fast.log(y);
      }
      // Only the negative binomial's base depends on the dispersion.
      return sized ? Special.logRising(k, y) + plainBases[t] : plainBases[t];
    }

    /** Returns the sum of {@link #logBase} over rows that all have responses. */
    public double logBases(int from, int to) {
      double total = 0;
      if (counts && !sized) {
        for (int t = from; t < to; t++) {
          total += plainBases[t];
        }
        return total;
      }
      int tabulated = counts && !weighted ? smallCounts : 0;
      if (risings.length < tabulated) {
        risings = new double[tabulated];
        for (int count = 1; count < tabulated; count++) {
          risings[count] = risings[count - 1] + Fast.log(size + (count - 1));
        }
      }
      double[] y = series.y();
      for (int t = from; t < to; t++) {
        total += y[t] < tabulated ? risings[(int) y[t]] + plainBases[t] : logBase(t);
      }
      return total;
    }

    /**
     * Returns the log density of rows {@code from} to {@code to - 1}, which all have responses.
     * Neighbours with one predictor have the kernel of their mean.
     */
    public double logDensity(int from, int to, double[] predictors) {
      double[] y = series.y();
      boolean pools = extra == 0 && !weighted;
      double total = logBases(from, to);
      for (int t = from; t < to; ) {
        int first = t;
        double eta = predictors[t];
        double responses = y[t++];
        while (t < to && predictors[t] == eta && pools && responses < MOST_POOLED) {
          responses += y[t++];
        }
        int rows = t - first;
        total +=
            rows == 1
                ? logKernel(first, eta)
                : rows * plainKernel(eta - shift, responses / rows, meanK(first, t));
      }
      return total;
    }

    private double meanK(int from, int to) {
      double total = 0;
      for (int t = from; hasTrials && t < to; t++) {
        total += series.trials()[t];
      }
      return hasTrials ? total / (to - from) : size;
    }

    private double plainKernel(double shifted, double y, double k) {
      return form.logLikelihood(shifted, form.alphaGain(y, k), form.betaGain(y, k));
    }

    /**
     * Writes the kernel, its slope and its curvature at a predictor, whose exponential is given.
     */
    public void expand(int t, double eta, double exponential, double[] out) {
      if (counts && sized) {
        double y = series.y()[t];
        double k = k(t);
        double share = exponential / (exponential + k);
        out[0] = y * (eta - shift(t)) - (y + k) * Fast.log1p(exponential / k);
        out[1] = y - (y + k) * share;
        out[2] = (y + k) * share * (k / (exponential + k));
      } else {
        out[0] = logKernel(t, eta);
        out[1] = score(t, eta);
        out[2] = information(t, eta);
      }
    }

    /** Returns the kernel's slope; for the beta-binomial, that of its quasi-likelihood. */
    public double score(int t, double eta) {
      double a = form.alphaGain(series.y()[t], k(t));
      double b = form.betaGain(series.y()[t], k(t));
      return form.score(eta - shift(t), a, b) / inflation(eta, a, b);
    }

    /** Returns minus the slope of {@link #score}. */
    public double information(int t, double eta) {
      double a = form.alphaGain(series.y()[t], k(t));
      double b = form.betaGain(series.y()[t], k(t));
      return form.information(eta - shift(t), a, b) / inflation(eta, a, b);
    }

    private double inflation(double eta, double a, double b) {
      if (extra == 0) {
        return 1;
      }
      double spread = extra * form.information(eta, 1, 0);
      return 1 + (a + b - 1) * spread / (1 + spread);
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
          return Law.this.score(t, eta);
        }

        @Override
        public double information(double eta) {
          return Law.this.information(t, eta);
        }

        @Override
        public boolean isPrecise() {
          return !counts || series.y()[t] < Likelihood.PRECISE_BELOW;
        }
      };
    }

    /** Draws row t's response. */
    public double draw(int t, double eta, SplittableRandom random) {
      if (extra > 0) {
        Conjugate law = new Conjugate();
        form.match(eta, extra, law);
        return form.sample(k(t), law.alpha, law.beta, random);
      }
      if (form.hasTrials()) {
        return Variates.binomial(k(t), Special.logistic(eta), random);
      }
      double noise = form.hasDispersion() ? Variates.logGamma(k(t), random) - Fast.log(k(t)) : 0;
      double mean = Family.boundedExp(eta + noise);
      return counts ? Variates.poisson(mean, random) : mean;
    }
  }
}
