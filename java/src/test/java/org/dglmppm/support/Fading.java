package org.dglmppm.support;

import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Transition;
import org.dglmppm.additive.model.Values;

/** A component that the engine has never heard of: an effect that fades. */
record Fading(int from, int to, double share) implements Component {
  @Override
  public void evolve(Values values, double elapsed, Transition out) {
    Component.super.evolve(values, elapsed, out);
    out.carry[from] = Math.pow(0.7, elapsed);
  }

  @Override
  public boolean isRandomWalk() {
    return false;
  }
}
