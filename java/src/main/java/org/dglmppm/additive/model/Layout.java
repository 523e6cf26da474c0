package org.dglmppm.additive.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dglmppm.data.Series;
import org.dglmppm.model.InitialState;
import org.dglmppm.numeric.Square;

/**
 * The state: the level, the autocorrelated noise, any slope, and then the other coefficients, term
 * by term. Their covariates are standardised, so one scale of jumps and drift suits them all and a
 * change of effect leaves the level alone.
 *
 * @param columns the design column at each position of the state, or -1
 * @param first the position of the first coefficient that has a covariate
 * @param center what is subtracted from each position's covariate
 * @param size what it is then divided by
 */
public record Layout(
    List<Component> terms, int[] columns, int first, double[] center, double[] size) {
  public static final int LEVEL = 0;
  public static final int NOISE = 1;
  public static final int SLOPE = 2;

  public int dimension() {
    return columns.length;
  }

  public boolean hasSlope() {
    return first > SLOPE;
  }

  public int regressors() {
    return columns.length - first;
  }

  /** Returns the number of design columns. */
  public int coefficients() {
    return columns.length - (columns[LEVEL] < 0 ? 2 : 1);
  }

  /** Whether the term at this index is a season's or a covariate's effect. */
  public boolean isEffect(int term) {
    return terms.get(term).from() >= first;
  }

  /** Whether nothing but shocks moves any of the effects. */
  public boolean effectsAreRandomWalks() {
    return terms.stream().allMatch(term -> term.from() < first || term.isRandomWalk());
  }

  /** Returns the index of the term that starts at this position, or -1. */
  public int termAt(int position) {
    for (int i = 0; i < terms.size(); i++) {
      if (terms.get(i).from() == position) {
        return i;
      }
    }
    return -1;
  }

  /** Lays out the indices of the seasons that have them. */
  List<Phases> phases(Series series) {
    List<Phases> found = new ArrayList<>();
    for (int i = 0; i < terms.size(); i++) {
      if (terms.get(i) instanceof Season season && season.phasing() != null) {
        found.add(new Phases(i, season.phasing(), series.steps(), series.length()));
      }
    }
    return List.copyOf(found);
  }

  /** Returns the loadings of the positions from {@link #first} on, row by row. */
  public double[] standardise(Series series) {
    int width = regressors();
    double[] z = new double[series.length() * width];
    for (Component term : terms) {
      for (int j = Math.max(first, term.from()); j < term.to(); j++) {
        for (int t = 0; t < series.length(); t++) {
          z[t * width + j - first] = term.loading(this, series, t, j);
        }
      }
    }
    return z;
  }

  /** Turns weights on the design's coefficients into those on the state that give the same sum. */
  public void stateWeights(double[] byColumn, double[] out) {
    double intercept = columns[LEVEL] < 0 ? 0 : byColumn[columns[LEVEL]];
    for (int j = 0; j < columns.length; j++) {
      out[j] = columns[j] < 0 ? 0 : (byColumn[columns[j]] - intercept * center[j]) / size[j];
    }
  }

  /** Returns the design's coefficients at a state. */
  public double[] coefficients(double[] state, int at) {
    double[] out = new double[coefficients()];
    for (int j = 0; j < columns.length; j++) {
      if (columns[j] >= 0) {
        double coefficient = state[at + j] / size[j];
        out[columns[j]] += coefficient;
        if (columns[LEVEL] >= 0) {
          out[columns[LEVEL]] -= center[j] * coefficient;
        }
      }
    }
    return out;
  }

  /** Returns the mean and then the covariance of the first state, at its positions. */
  double[] standardisedStart(InitialState spec) {
    int d = dimension();
    int p = spec.dimension();
    double[] moments = new double[d + d * d];
    double[] map = new double[d * d];
    double[] covariance = new double[d * d];
    double[] mean = new double[d];
    for (int i = 0; i < d; i++) {
      if (columns[i] >= 0) {
        mean[i] = spec.mean()[columns[i]];
        map[i * d + i] = size[i];
        if (i >= first) {
          map[i] = center[i] - spec.center()[columns[i]];
        }
        for (int j = 0; j < d; j++) {
          covariance[i * d + j] =
              columns[j] < 0 ? 0 : spec.covariance()[columns[i] * p + columns[j]];
        }
      }
    }
    Square.sandwich(map, covariance, d, new double[d * d], covariance);
    Arrays.setAll(moments, i -> i < d ? Square.rowTimes(map, i, d, mean, 0) : covariance[i - d]);
    return moments;
  }
}
