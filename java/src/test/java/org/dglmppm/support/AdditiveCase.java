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
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Scales;
import org.dglmppm.additive.model.Term;
import org.dglmppm.additive.model.Values;
import org.dglmppm.family.Family;
import org.dglmppm.filter.Evolution;
import org.dglmppm.filter.Series;
import org.dglmppm.filter.StateSpec;
import org.dglmppm.filter.Steps;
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
  private boolean slope;
  private boolean covariates;
  private boolean repeating;

  public AdditiveCase(String family, double... y) {
    this.family = family;
    this.y = y;
    fix(RATE, 0.2).fix(OUTLIER_RATE, 0.1).fix(JUMP, 0.7);
    fix(
        DISPERSION,
        family.equals("gaussian") ? 0.09 : Family.named(family).hasDispersion() ? 8 : 0);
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

  /** Puts the rows in steps of 1, 2, 3, 1, ... and weighs them, if the family has a dispersion. */
  public AdditiveCase grouped() {
    List<Integer> found = new ArrayList<>();
    for (int left = y.length; left > 0; left -= found.get(found.size() - 1)) {
      found.add(Math.min(left, 1 + found.size() % 3));
    }
    sizes = found.stream().mapToInt(size -> size).toArray();
    int weighted = Family.named(family).hasDispersion() ? y.length : 0;
    weights = IntStream.range(0, weighted).mapToDouble(t -> 0.5 + 0.75 * (t % 4)).toArray();
    return this;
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
    if (Family.named(family).hasDispersion()) {
      priors.set(DISPERSION, new Prior.LogNormal(Math.log(priors.get(DISPERSION).value(0)), 0.5));
    } else {
      spread(DISPERSION, 0.5, 0.02, 0.3);
    }
    if (slope) {
      spread(FADE, 0.5, 0.02, 0.3);
      spread(SLOPE_JUMP, 0, 0.01, 0.1);
    }
    List<Term> terms = terms();
    for (int i = 0; i < terms.size(); i++) {
      double most = terms.get(i).kind() == Term.Kind.SLOPE ? 0.03 : 0.2;
      spread(parameter(i, AdditiveModel.DRIFT), 0.5, most / 5, most);
      if (terms.get(i).kind() == Term.Kind.SEASON) {
        spread(parameter(i, AdditiveModel.AMPLITUDE), 0, 0.1, 0.6);
        spread(parameter(i, AdditiveModel.DECAY), 0, 0.5, 3);
      }
    }
    return this;
  }

  private List<Term> terms() {
    List<Term> terms = new ArrayList<>(List.of(new Term(Term.Kind.LEVEL, 0, 1, 0.7, null)));
    int first = slope ? 3 : 2;
    if (slope) {
      terms.add(new Term(Term.Kind.SLOPE, 2, 3, 0.4, null));
    }
    if (covariates) {
      terms.add(new Term(Term.Kind.SEASON, first, first + 3, 0.2, new double[] {1, 1, 2}));
      terms.add(new Term(Term.Kind.COEFFICIENT, first + 3, first + 4, 0.3, null));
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
    Family law = Family.named(family);
    Series series =
        new Series(
            y,
            x,
            IntStream.range(0, covariates ? n : 0).mapToDouble(t -> 0.1 * (t % 3)).toArray(),
            IntStream.range(0, law.hasTrials() ? n : 0).mapToDouble(t -> TRIALS).toArray(),
            weights,
            new Steps(n, sizes));
    StateSpec state =
        new StateSpec(
            mean,
            covariance,
            new double[p],
            ones,
            new boolean[p],
            0,
            slope ? 1 : -1,
            new Evolution.Discount(),
            false);
    Prior one = new Prior.Fixed(1);
    Cohesion cohesion = new Cohesion(priors.get(RATE), minLength, known);
    int[] columns =
        IntStream.rangeClosed(0, p).map(j -> j == 0 ? 0 : j == 1 ? -1 : j - 1).toArray();
    return new AdditiveModel(
        new Model(law, state, cohesion, one, one, priors.get(DISPERSION), series),
        new Layout(terms(), columns, lead + 1, new double[p + 1], ones),
        new Scales(
            NOISE,
            NOISE,
            1e-4,
            LARGEST_JUMP,
            priors.get(JUMP).isSampled() ? 0.6 : 0,
            law.isNormal() && priors.get(JUMP).isSampled(),
            priors.get(REGULARITY).isSampled() ? 4 : 0),
        priors.subList(0, parameter(terms().size(), 0)));
  }

  /** Draws everything from the prior, the responses into {@link #y}; NaN stays missing. */
  public Simulation simulate(SplittableRandom random) {
    AdditiveModel model = model();
    return new Simulation(model, new Values(model, model.drawCoordinates(random)), random);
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
