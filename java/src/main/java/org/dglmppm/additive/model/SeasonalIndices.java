package org.dglmppm.additive.model;

import java.util.Arrays;
import org.dglmppm.numeric.Fast;

/**
 * The seasonal indices of a model's long seasons: what each phase adds, beyond the few harmonics in
 * the state. In the first cycle they sum to 0, and differ from phase to phase by Cauchy steps,
 * which allow a smooth pattern as well as peaks and edges. From one cycle to the next each takes a
 * normal step of its own. Filters see them as offsets, so they cost the same for any period.
 */
public final class SeasonalIndices {
  /** By season, and then by cell. Only {@link #add} may change them. */
  public final double[][] cells;

  /** What they and the series' own offset add to each row; empty for nothing. */
  public final double[] offsets;

  private final AdditiveModel model;
  private long edits;

  /** Starts at 0. */
  public SeasonalIndices(AdditiveModel model) {
    this.model = model;
    cells = model.phases.stream().map(one -> new double[one.cells()]).toArray(double[][]::new);
    double[] own = model.series.offset();
    offsets = cells.length == 0 ? own : Arrays.copyOf(own, model.length());
  }

  /** Adds to each of one season's cells. */
  public void add(int season, double[] changes) {
    for (int cell = 0; cell < cells[season].length; cell++) {
      cells[season][cell] += changes[cell];
    }
    int[] cellOf = model.phases.get(season).cellOf;
    for (int t = 0; t < cellOf.length; t++) {
      offsets[t] += changes[cellOf[t]];
    }
    edits++;
  }

  /** Adds to each row's own offset, in a model that has a copy of them. */
  public void shiftRows(double[] changes) {
    double[] own = model.series.offset();
    for (int t = 0; t < own.length; t++) {
      own[t] += changes[t];
      offsets[t] += cells.length == 0 ? 0 : changes[t];
    }
    edits++;
  }

  /** Returns a number that differs whenever the indices may have changed. */
  public long edition() {
    return edits;
  }

  /** Returns one season's index in row t. */
  public double at(int season, int t) {
    return cells[season][model.phases.get(season).cellOf[t]];
  }

  /** Returns the sum of all seasons' indices in row t. */
  public double total(int t) {
    return cells.length == 0 ? 0 : offsets[t] - model.series.offsetAt(t);
  }

  /** Returns the log prior of a season's first cycle at this roughness, but for a constant. */
  public double logPrior(int season, double roughness) {
    return logPrior(cells[season], model.phases.get(season).count, roughness);
  }

  /** Does so for any indices. The steps must close the circle, so one of them is not free. */
  public static double logPrior(double[] indices, int count, double roughness) {
    double total = (count - 1) * Fast.log(roughness);
    double product = 1;
    for (int phase = 0, before = count - 1; phase < count; before = phase++) {
      double step = (indices[phase] - indices[before]) / roughness;
      product *= 1 + step * step;
      if (product > 1e100) {
        total += Fast.log(product);
        product = 1;
      }
    }
    return -total - Fast.log(product);
  }

  /** Returns the step into a phase from the one before, in the first cycle. */
  public double step(int season, int phase) {
    return cells[season][phase] - cells[season][model.phases.get(season).before(phase)];
  }
}
