package org.dglmppm.model;

import org.dglmppm.data.Series;
import org.dglmppm.family.Family;
import org.dglmppm.partition.Cohesion;

/** What every model has, whatever it makes of breaks and drift. */
public record Model(Family family, InitialState state, Cohesion cohesion, Series series) {
  /** Returns the number of steps. */
  public int length() {
    return series.steps().count();
  }

  /** Returns the same model on other rows. */
  public Model on(Series rows) {
    return new Model(family, state, cohesion, rows);
  }
}
