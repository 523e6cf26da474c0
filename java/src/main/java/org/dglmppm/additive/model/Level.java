package org.dglmppm.additive.model;

import org.dglmppm.data.Series;

/** The level: a random walk, which may lean one way. */
public record Level(double share) implements Component {
  @Override
  public int from() {
    return Layout.LEVEL;
  }

  @Override
  public int to() {
    return Layout.LEVEL + 1;
  }

  @Override
  public void evolve(Values values, double elapsed, Transition out) {
    out.noise[Layout.LEVEL] += values.drift[Layout.LEVEL] * elapsed;
    out.lean = values.lean * elapsed;
  }

  @Override
  public double loading(Layout layout, Series series, int row, int position) {
    return 1;
  }

  @Override
  public SizeMixture jumpSizes() {
    return SizeMixture.LEVEL;
  }
}
