package org.dglmppm.support;

import static org.dglmppm.additive.model.AdditiveModel.CORRELATED_SD;
import static org.dglmppm.additive.model.AdditiveModel.CORRELATION;
import static org.dglmppm.additive.model.AdditiveModel.DISPERSION;
import static org.dglmppm.additive.model.AdditiveModel.FADE;
import static org.dglmppm.additive.model.AdditiveModel.JUMP;
import static org.dglmppm.additive.model.AdditiveModel.OUTLIER_RATE;
import static org.dglmppm.additive.model.AdditiveModel.RATE;
import static org.dglmppm.additive.model.AdditiveModel.REGULARITY;
import static org.dglmppm.additive.model.AdditiveModel.SLOPE_JUMP;
import static org.dglmppm.additive.model.AdditiveModel.VARIANCE_SHARE;
import static org.dglmppm.additive.model.AdditiveModel.parameter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Clock;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Level;
import org.dglmppm.additive.model.Phasing;
import org.dglmppm.additive.model.Regression;
import org.dglmppm.additive.model.Scales;
import org.dglmppm.additive.model.Season;
import org.dglmppm.additive.model.Slope;
import org.dglmppm.additive.model.Values;
import org.dglmppm.data.Censoring;
import org.dglmppm.data.Series;
import org.dglmppm.data.Steps;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.family.Family;
import org.dglmppm.model.InitialState;
import org.dglmppm.model.Model;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.prior.Prior;

/** An additive model for tests: at first a level alone, with every parameter known. */
public final class AdditiveCase {
  public static final double TRIALS = 12;
  public static final double LEVEL_MEAN = 1;
  public static final double START_VARIANCE = 0.3;
  public static final double NOISE = 0.3;
  public static final double LARGEST_JUMP = 1.5;

  public final String family;
  public final List<Prior> priors =
      new ArrayList<>(Collections.nCopies(parameter(4, 0), new Prior.Fixed(0)));
  public double[] y;
  public int minLength = 1;
  public int[] known = {};
  public int[] sizes = {};
  public double[] weights = {};
  public Clock clock = Clock.EVEN;
  double[] elapsed = {};
  private boolean leaps;

  /** Stands in for the named family, unless it is null. */
  public Family custom;

  private Censoring censoring = Censoring.NONE;
  private double limit = Double.NaN;
  private boolean fading;
  private boolean slope;
  private boolean covariates;
  private boolean repeating;
  private double[] periods = {0};

  public AdditiveCase(String family, double... y) {
    this.family = family;
    this.y = y;
    fix(RATE, 0.2).fix(OUTLIER_RATE, 0.1).fix(JUMP, 0.7);
    fix(
        DISPERSION,
        family.equals("gaussian") ? 0.09 : ConjugateFamily.named(family).hasDispersion() ? 8 : 0);
  }

  public AdditiveCase fix(int parameter, double value) {
    priors.set(parameter, new Prior.Fixed(value));
    return this;
  }

  private void spread(int parameter, double off, double low, double high) {
    priors.set(parameter, new Prior.Slab(off, low, high, true));
  }

  public AdditiveCase withSlope() {
    slope = true;
    return fix(SLOPE_JUMP, 0.03);
  }

  /** Adds a season of period 4, a covariate and an offset; call it after {@link #withSlope}. */
  public AdditiveCase withCovariates() {
    covariates = true;
    return this;
  }

  /** Does the same with a covariate that repeats too, so that the rows have five patterns. */
  public AdditiveCase withRepeatingCovariates() {
    repeating = true;
    return withCovariates();
  }

  /** Gives the season indices of one period, and with a second makes the covariate a season too. */
  public AdditiveCase withIndices(double... given) {
    periods = given;
    return withCovariates();
  }

  /** Puts the rows in steps of 1, 2, 3, 1, ... and weighs them, if the family has a dispersion. */
  public AdditiveCase grouped() {
    List<Integer> found = new ArrayList<>();
    for (int left = y.length; left > 0; left -= found.get(found.size() - 1)) {
      found.add(Math.min(left, 1 + found.size() % 3));
    }
    sizes = found.stream().mapToInt(size -> size).toArray();
    int weighted = ConjugateFamily.named(family).hasDispersion() ? y.length : 0;
    weights = IntStream.range(0, weighted).mapToDouble(t -> 0.5 + 0.75 * (t % 4)).toArray();
    return this;
  }

  /** Gives the time that passes on entering each step, which breaks follow too. */
  public AdditiveCase after(double... gaps) {
    elapsed = gaps;
    clock = new Clock(gaps, gaps);
    return this;
  }

  /** Gives the steps gaps from a half to four, and hazards that bear no relation to them. */
  public AdditiveCase uneven() {
    double[] gaps = {1, 0.5, 1, 1, 4, 2, 1};
    clock =
        new Clock(
            IntStream.range(0, y.length).mapToDouble(t -> gaps[t % gaps.length]).toArray(),
            IntStream.range(0, y.length).mapToDouble(t -> t % 5 == 3 ? 3 : 0.4).toArray());
    return this;
  }

  public AdditiveCase withFadingEffect() {
    fading = true;
    return withCovariates();
  }

  /** Has simulated responses below this censored, those of every other row between two limits. */
  public AdditiveCase censoredBelow(double value) {
    limit = value;
    return this;
  }

  /** Gives counts an unknown share of structural zeros, which may change. */
  public AdditiveCase withZeros() {
    spread(AdditiveModel.ZEROS, 0.2, 0.1, 0.7);
    return fix(VARIANCE_SHARE, 0.5);
  }

  /** Gives every parameter a prior; call it last. */
  public AdditiveCase unknown() {
    boolean normal = family.equals("gaussian");
    spread(RATE, 0, 0.03, 0.2);
    spread(REGULARITY, 0.5, 0.3, 2);
    spread(OUTLIER_RATE, 0, 0.02, 0.15);
    spread(CORRELATION, 0.5, 0.2, 0.9);
    spread(normal ? VARIANCE_SHARE : CORRELATED_SD, normal ? 0 : 0.3, 0.1, 0.5);
    if (normal && sizes.length > 0) {
      spread(CORRELATED_SD, 0.3, 0.1, 0.5);
    }
    priors.set(AdditiveModel.LEAN, new Prior.Slab(0.3, -1, 1, false));
    spread(AdditiveModel.BURST, 0.3, 0.1, 0.6);
    spread(JUMP, 0, 0.3, 1);
    if (ConjugateFamily.named(family).hasDispersion()) {
      priors.set(DISPERSION, new Prior.LogNormal(Math.log(priors.get(DISPERSION).value(0)), 0.5));
    } else {
      spread(DISPERSION, 0.5, 0.02, 0.3);
    }
    if (slope) {
      spread(FADE, 0.5, 0.02, 0.3);
      spread(SLOPE_JUMP, 0, 0.01, 0.1);
    }
    List<Component> terms = terms();
    for (int i = 0; i < terms.size(); i++) {
      double most = terms.get(i) instanceof Slope ? 0.03 : 0.2;
      spread(parameter(i, AdditiveModel.DRIFT), 0.5, most / 5, most);
      if (terms.get(i) instanceof Season) {
        spread(parameter(i, AdditiveModel.AMPLITUDE), 0, 0.1, 0.6);
        spread(parameter(i, AdditiveModel.DECAY), 0, 0.5, 3);
      }
      if (terms.get(i) instanceof Season season && season.phasing() != null) {
        // Outside the Normal family a rare vast step would leave the range of counts.
        spread(
            parameter(i, AdditiveModel.ROUGHNESS), 0, normal ? 0.05 : 0.005, normal ? 0.5 : 0.03);
        spread(parameter(i, AdditiveModel.INDEX_DRIFT), 0, 0.05, 0.4);
      }
    }
    return this;
  }

  /** Makes the steps skip one phase, or two, now and then. */
  public AdditiveCase leaping() {
    leaps = true;
    return this;
  }

  private Phasing phasing(double period) {
    double[] cycles =
        IntStream.range(0, leaps ? y.length : 0)
            .mapToDouble(t -> (t + t / 3 + t / 6) / period)
            .toArray();
    return period > 0 ? new Phasing(period, (int) period, cycles) : null;
  }

  private List<Component> terms() {
    List<Component> terms = new ArrayList<>(List.of(new Level(0.7)));
    int first = slope ? 3 : 2;
    if (slope) {
      terms.add(new Slope(0.4));
    }
    if (covariates) {
      terms.add(new Season(first, first + 3, 0.2, new double[] {1, 1, 2}, phasing(periods[0])));
      terms.add(
          periods.length > 1
              ? new Season(first + 3, first + 4, 0.3, new double[] {1}, phasing(periods[1]))
              : fading
                  ? new Fading(first + 3, first + 4, 0.3)
                  : new Regression(first + 3, first + 4, 0.3));
    }
    return terms;
  }

  public AdditiveModel model() {
    int n = y.length;
    int lead = slope ? 2 : 1;
    int p = lead + (covariates ? 4 : 0);
    double[] x = new double[p == 1 ? 0 : n * p];
    for (int t = 0; p > 1 && t < n; t++) {
      double covariate = repeating ? (t % 8 == 0 ? 1 : 0) : Math.sin(t * t);
      double[] rest = {
        Math.cos(Math.PI * t / 2), Math.sin(Math.PI * t / 2), 1 - 2 * (t % 2), covariate
      };
      x[t * p] = 1;
      System.arraycopy(rest, 0, x, t * p + lead, p - lead);
    }
    double[] mean = new double[p];
    mean[0] = LEVEL_MEAN;
    double[] covariance = new double[p * p];
    for (int j = 0; j < p; j++) {
      covariance[j * p + j] = slope && j == 1 ? 1e-3 : START_VARIANCE;
    }
    double[] ones = new double[Math.max(n, p + 1)];
    Arrays.fill(ones, 1);
    Family law = custom == null ? ConjugateFamily.named(family) : custom;
    Series series =
        new Series(
            y,
            x,
            IntStream.range(0, covariates ? n : 0).mapToDouble(t -> 0.1 * (t % 3)).toArray(),
            IntStream.range(0, law.hasTrials() ? n : 0).mapToDouble(t -> TRIALS).toArray(),
            weights,
            new Steps(n, sizes),
            censoring);
    InitialState state = new InitialState(mean, covariance, new double[p], 0, slope ? 1 : -1);
    Cohesion cohesion = new Cohesion(priors.get(RATE), minLength, known);
    int[] columns =
        IntStream.rangeClosed(0, p).map(j -> j == 0 ? 0 : j == 1 ? -1 : j - 1).toArray();
    return new AdditiveModel(
        new Model(law, state, cohesion, series),
        new Layout(terms(), columns, lead + 1, new double[p + 1], ones),
        new Scales(
            NOISE,
            NOISE,
            1e-4,
            LARGEST_JUMP,
            priors.get(JUMP).isSampled() ? 0.6 : 0,
            law.isNormal() && priors.get(JUMP).isSampled(),
            priors.get(REGULARITY).isSampled() ? 4 : 0,
            false),
        clock,
        priors.subList(0, parameter(terms().size(), 0)));
  }

  /** Draws everything from the prior, the responses into {@link #y}; NaN stays missing. */
  public Simulation simulate(SplittableRandom random) {
    censoring = Censoring.NONE;
    AdditiveModel model = model();
    Simulation truth;
    do {
      truth = new Simulation(model, new Values(model, model.drawCoordinates(random)), random);
    } while (model.hasZeros() && !hasCountsInEachStretch(truth.labels));
    if (!Double.isNaN(limit)) {
      censor();
    }
    return truth;
  }

  private boolean hasCountsInEachStretch(Labels labels) {
    int[] changes = labels.marked(labels.varianceTrack);
    for (int i = 0; changes.length > 0 && i <= changes.length; i++) {
      int to = i < changes.length ? changes[i] : y.length;
      if (Arrays.stream(y, i == 0 ? 0 : changes[i - 1], to).filter(count -> count > 0).count()
          < 2) {
        return false;
      }
    }
    return true;
  }

  /** A Normal response stays, as the true value of what the chain imputes. */
  private void censor() {
    censoring = new Censoring(y.clone(), y.clone());
    for (int t = 0; t < y.length; t++) {
      if (y[t] < limit) {
        boolean between = t % 2 == 0 && y[t] > limit / 2;
        censoring.lower()[t] = between ? limit / 2 : Double.NEGATIVE_INFINITY;
        censoring.upper()[t] = between || t % 2 == 1 ? limit : limit / 2;
        y[t] = family.equals("gaussian") ? y[t] : censoring.upper()[t];
      }
    }
  }

  @Override
  public String toString() {
    return family
        + (slope ? " slope" : "")
        + (covariates ? " covariates" : "")
        + (sizes.length > 0 ? " grouped" : "")
        + " n="
        + y.length;
  }
}
