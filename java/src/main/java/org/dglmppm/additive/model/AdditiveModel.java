package org.dglmppm.additive.model;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.data.Series;
import org.dglmppm.data.Steps;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.SparseSet;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.prior.Prior;

/**
 * The model in which drift and jumps are added noise, with its data. Its scalar parameters travel
 * as an array of their priors' coordinates, indexed by the constants here and then five a term.
 */
public final class AdditiveModel {
  public static final int RATE = 0;
  public static final int REGULARITY = 1;
  public static final int OUTLIER_RATE = 2;

  /** The chance that a break changes the Normal variance, or the share of structural zeros. */
  public static final int VARIANCE_SHARE = 3;

  /** The chance that an outlier brings another in the next row. */
  public static final int BURST = 4;

  /** The Normal variance, size or shape; for Poisson and binomial, the extra link variance. */
  public static final int DISPERSION = 5;

  public static final int CORRELATION = 6;

  /** The sd of the autocorrelated noise, unless that is the Normal noise itself. */
  public static final int CORRELATED_SD = 7;

  /** The share of the slope that is lost at each step. */
  public static final int FADE = 8;

  public static final int JUMP = 9;
  public static final int SLOPE_JUMP = 10;

  /** The mean of the level's drift, in units of its sd. */
  public static final int LEAN = 11;

  /** The power of the mean that a Tweedie variance goes as. */
  public static final int POWER = 12;

  /** The share of counts that are structural zeros, in the first block. */
  public static final int ZEROS = 13;

  public static final int SHARED = 14;

  public static final int DRIFT = 0;
  public static final int AMPLITUDE = 1;
  public static final int DECAY = 2;

  /** The scale of the steps between a long season's neighbouring indices. */
  public static final int ROUGHNESS = 3;

  /** The sd of an index's step from one cycle to the next. */
  public static final int INDEX_DRIFT = 4;

  public static final int PER_TERM = 5;

  /** The parameters' names, in the order of the constants. */
  private static final List<String> SHARED_NAMES =
      List.of(
          "change",
          "regularity",
          "outliers",
          "variance_change",
          "bursts",
          "dispersion",
          "autocorrelation",
          "correlated_sd",
          "fade",
          "jump",
          "slope_jump",
          "lean",
          "power",
          "zeros");

  private static final List<String> TERM_NAMES =
      List.of("drift", "amplitude", "decay", "roughness", "index_drift");

  public final Layout layout;
  public final Scales scales;
  public final Clock clock;

  /** The constraints on breaks. It counts steps, whereas labels and paths go by rows. */
  public final Cohesion cohesion;

  public final Series series;
  public final Steps steps;
  public final Response response;

  /** Whether the state moves on entering each row: in the first row of each step but the first. */
  public final boolean[] moves;

  public final double observationsPerStep;

  /** The standardised covariates, row by row. */
  public final double[] z;

  /** Null unless they repeat. */
  public final Patterns patterns;

  /** Those of each season that has indices. */
  public final List<Phases> phases;

  public final ZeroRuns zeroRuns;

  /** The parameters that are not fixed. */
  public final int[] sampled;

  /** Those of the Normal family; null in the others, whose pseudo-observations have their own. */
  public final RowWeights rowWeights;

  private final SparseSet irregular;
  private final int lastIrregular;
  private final Model base;
  private final Prior[] priors;
  private final double[] start;

  /** Takes the family, data, first state and constraints on breaks from {@code base}. */
  public AdditiveModel(Model base, Layout layout, Scales scales, Clock clock, List<Prior> priors) {
    this.base = base;
    this.layout = layout;
    this.scales = scales;
    this.clock = clock;
    this.priors = priors.toArray(new Prior[0]);
    cohesion = base.cohesion();
    series = base.series();
    steps = series.steps();
    moves = findMoves();
    observationsPerStep = series.observationsPerStep();
    response = new Response(base.family(), series, scales);
    rowWeights = base.family().isNormal() ? RowWeights.of(series) : null;
    irregular = findIrregular();
    lastIrregular = irregular.lower(moves.length, 0);
    z = layout.standardise(series);
    boolean alike = clock.hasEvenSteps() && layout.effectsAreRandomWalks();
    patterns = alike ? Patterns.find(z, layout.regressors(), response) : null;
    phases = layout.phases(series);
    zeroRuns = new ZeroRuns(series, cohesion, scales.joinsZeros());
    sampled = IntStream.range(0, priors.size()).filter(i -> priors.get(i).isSampled()).toArray();
    start = layout.standardisedStart(base.state());
  }

  private boolean[] findMoves() {
    boolean[] found = new boolean[series.length()];
    for (int t = 1; t < found.length; t++) {
      found[t] = steps.starts(t);
    }
    return found;
  }

  private SparseSet findIrregular() {
    SparseSet found = new SparseSet(moves.length);
    for (int t = 0; t < moves.length; t++) {
      found.set(t, !moves[t] || !response.isObserved(t) || clock.gap(steps.of(t)) != 0);
    }
    return found;
  }

  /** Returns the index of one of a term's own parameters. */
  public static int parameter(int term, int which) {
    return SHARED + PER_TERM * term + which;
  }

  /** Returns which of a term's own parameters this is, or -1 if it is shared. */
  public static int kindOf(int parameter) {
    return parameter < SHARED ? -1 : (parameter - SHARED) % PER_TERM;
  }

  /** Returns a parameter's name, followed for a term's own by that term's number from 0. */
  public static String name(int parameter) {
    int own = parameter - SHARED;
    return own < 0
        ? SHARED_NAMES.get(parameter)
        : TERM_NAMES.get(own % PER_TERM) + "_" + own / PER_TERM;
  }

  /** Returns the same model on other rows. */
  public AdditiveModel on(Series rows) {
    return on(rows, clock);
  }

  public AdditiveModel on(Series rows, Clock other) {
    return new AdditiveModel(base.on(rows), layout, scales, other, List.of(priors));
  }

  /** Returns it with responses of its own, if censored Normal ones are to be imputed. */
  public AdditiveModel forImputing() {
    return isNormal() && !series.censoring().isEmpty() ? on(series.withOwnResponses()) : this;
  }

  /** Whether some counts may be structural zeros. */
  public boolean hasZeros() {
    return !isOff(ZEROS);
  }

  public Model base() {
    return base;
  }

  /** Returns the number of rows. */
  public int length() {
    return series.length();
  }

  public boolean isNormal() {
    return base.family().isNormal();
  }

  /**
   * Whether the autocorrelated noise is all the Normal noise. If not, the rows of a step share it
   * and each has noise of its own besides.
   */
  public boolean hasOneNoise() {
    return isNormal() && isOff(CORRELATED_SD);
  }

  /**
   * Returns the first row from this one on that has no response or is not entered by one unit of
   * time, or the number of rows.
   */
  public int nextIrregular(int row) {
    return row > lastIrregular ? moves.length : irregular.ceiling(row, moves.length);
  }

  /** Whether the model has a level that can jump, which is then its first term. */
  public boolean hasLevelJumps() {
    return layout.termAt(Layout.LEVEL) == 0 && layout.terms().get(0).share() > 0 && !isOff(RATE);
  }

  /** Whether a known break precedes a row. */
  public boolean isKnown(int row) {
    return steps.starts(row) && cohesion.isKnown(steps.of(row));
  }

  public int parameters() {
    return priors.length;
  }

  public Prior prior(int parameter) {
    return priors[parameter];
  }

  /** Whether a parameter is 0 for certain. */
  public boolean isOff(int parameter) {
    return !prior(parameter).isSampled() && prior(parameter).value(0) == 0;
  }

  public double[] drawCoordinates(SplittableRandom random) {
    return Arrays.stream(priors).mapToDouble(prior -> prior.draw(random)).toArray();
  }

  /**
   * Returns the mean and then the covariance of the first state's leading positions, before seasons
   * are shrunk.
   */
  public double[] start(int leading) {
    int d = layout.dimension();
    if (leading == d) {
      return start.clone();
    }
    double[] moments = new double[leading * (leading + 1)];
    for (int i = 0; i < leading; i++) {
      moments[i] = start[i];
      System.arraycopy(start, d + i * d, moments, leading + i * leading, leading);
    }
    return moments;
  }

  /** Whether the first state's leading positions are independent of the rest. */
  public boolean startsApart(int leading) {
    int d = layout.dimension();
    for (int i = 0; i < leading; i++) {
      for (int j = leading; j < d; j++) {
        double scale = Math.sqrt(start[d + i * (d + 1)]) * Math.sqrt(start[d + j * (d + 1)]);
        if (Math.abs(start[d + i * d + j]) > 1e-9 * scale) {
          return false;
        }
      }
    }
    return true;
  }

  /** Returns row t's linear predictor at a state, less the noise and any seasonal indices. */
  public double signal(int t, double[] state, int at) {
    return state[at] + series.offsetAt(t) + regression(t, state, at);
  }

  /** Returns what the covariates add to row t's linear predictor at a state. */
  public double regression(int t, double[] state, int at) {
    int width = layout.regressors();
    int first = at + layout.first();
    double sum = 0;
    for (int j = 0; j < width; j++) {
      sum += z[t * width + j] * state[first + j];
    }
    return sum;
  }

  /**
   * Returns the mean response, per trial, under a normal predictor. Two nodes are exact to second
   * order, and keep a very vague predictor from giving an absurd mean.
   */
  public double meanResponse(double mean, double variance) {
    double sd = Math.sqrt(Math.min(variance, 4));
    return isNormal()
        ? mean
        : (base.family().inverseLink(mean - sd) + base.family().inverseLink(mean + sd)) / 2;
  }

  /** Gives a link-scale summary (mean, sd, lower, upper) this mean and response-scale limits. */
  public void toResponseScale(double mean, double[] summary, int at) {
    summary[at] = mean;
    summary[at + 2] = base.family().inverseLink(summary[at + 2]);
    summary[at + 3] = base.family().inverseLink(summary[at + 3]);
  }
}
