package org.dglmppm.support;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.data.Series;
import org.dglmppm.discount.filter.Evolution;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.filter.StateSpec;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.family.Conjugate;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.prior.Prior;

/** A small model for tests, adjusted field by field. */
public final class Case {
  public String family;
  public double[] y;
  public double[] x = {};
  public double[] offset = {};
  public double[] trials = {};
  public double[] m0 = {0.5};
  public double[] c0 = {2};
  public boolean[] fixed = {false};
  public int level = -1;
  public int slope = -1;
  public Evolution evolution = new Evolution.Discount();
  public boolean exactMoments;
  public Prior change = new Prior.BetaLaw(1, 3);
  public Prior discount = new Prior.Fixed(0.2);
  public Prior drift = new Prior.Fixed(1);
  public Prior dispersion = new Prior.Fixed(2);
  public int minLength = 1;
  public int[] known = {};

  public static List<String> families() {
    return List.of("gaussian", "poisson", "binomial", "negbin", "gamma");
  }

  /** Eight points with a rise in the middle and one gap. */
  public static Case of(String family) {
    return of(family, 2, 1, Double.NaN, 1, 9, 7, 8, 10);
  }

  public static Case of(String family, double... y) {
    Case made = new Case();
    made.family = family;
    made.y = y;
    if (family.equals("binomial")) {
      made.trials = Arrays.stream(y).map(value -> 12).toArray();
    }
    return made;
  }

  /** Adds p - 1 covariates, a correlated prior and an offset. */
  public Case regression(int p) {
    SplittableRandom random = new SplittableRandom(p);
    x =
        IntStream.range(0, y.length * p)
            .mapToDouble(i -> i % p == 0 ? 1 : 0.7 * random.nextGaussian())
            .toArray();
    offset = random.doubles(y.length, -0.3, 0.3).toArray();
    m0 = random.doubles(p, 0, 0.5).toArray();
    c0 = IntStream.range(0, p * p).mapToDouble(i -> i / p == i % p ? 1 : 0.2).toArray();
    fixed = new boolean[p];
    level = 0;
    return this;
  }

  /** Turns the second column into a slope. */
  public Case trend() {
    slope = 1;
    for (int t = 0; t < y.length; t++) {
      x[t * m0.length + 1] = 0;
    }
    m0[1] = 0.05;
    return this;
  }

  /** Samples the discount, the drift and any dispersion. */
  public Case unknownParameters() {
    discount = new Prior.BetaLaw(1, 2);
    drift = new Prior.BetaLaw(4, 0.7);
    if (ConjugateFamily.named(family).hasDispersion()) {
      dispersion = new Prior.LogNormal(0.7, 0.8);
    }
    return this;
  }

  /** The evolutions and structures that every recursion must handle. */
  public static List<Case> structures(String family) {
    List<Case> cases =
        new ArrayList<>(
            List.of(of(family), of(family).regression(3), of(family).regression(3).trend()));
    for (int column = 0; column < 3; column++) {
      Case partly = of(family).regression(3).trend();
      partly.fixed[column] = true;
      cases.add(partly);
    }
    Case linear = of(family).regression(2).trend();
    linear.evolution =
        new Evolution.Linear(new double[] {0.9, 0.1, 0, 0.5}, new double[] {1, 0.1, 0.1, 0.01});
    cases.add(linear);
    for (Case classic : List.of(of(family), of(family).regression(3).trend())) {
      classic.evolution = new Evolution.Restart();
      cases.add(classic);
    }
    return cases;
  }

  public DiscountModel model() {
    double[] ceiling = Arrays.stream(m0).map(value -> 1e9).toArray();
    StateSpec state =
        new StateSpec(
            m0, c0, new double[m0.length], ceiling, fixed, level, slope, evolution, exactMoments);
    return new DiscountModel(
        ConjugateFamily.named(family),
        state,
        new Cohesion(change, minLength, known),
        discount,
        drift,
        dispersion,
        new Series(y, x, offset, trials));
  }

  /** Replaces the responses by a draw from the model at these values; returns the breaks. */
  public boolean[] simulate(double[] values, SplittableRandom random) {
    DiscountModel model = model();
    Filter filter = model.newFilter();
    DiscountModel.configure(filter, values);
    double[] state = new double[filter.size()];
    boolean[] breaks = new boolean[y.length];
    Conjugate law = new Conjugate();
    filter.start(state, 0);
    for (int t = 0; t < y.length; t++) {
      if (t > 0) {
        breaks[t] = random.nextDouble() < values[DiscountModel.RATE];
        filter.evolve(state, 0, breaks[t]);
      }
      filter.predict(t, state, 0, law);
      y[t] = model.family().sample(filter.k(t), law.alpha, law.beta, random);
      filter.observe(t, state, 0);
    }
    return breaks;
  }
}
