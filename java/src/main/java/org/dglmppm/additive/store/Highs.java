package org.dglmppm.additive.store;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;

/**
 * The highest values that a series has had, on the link scale and without any offset.
 *
 * @param level of the level's posterior mean, in a row with a response
 */
public record Highs(double level, double response) {
  /** Before any response. These are finite, so that they can be stored. */
  public static final Highs NONE = new Highs(-Double.MAX_VALUE, -Double.MAX_VALUE);

  public static Highs of(AdditiveDraws fit) {
    double[] path = fit.means().path();
    Highs highs = NONE;
    for (int t = 0; t < fit.model.length(); t++) {
      highs = highs.after(fit.model, t, path[t * fit.model.layout.dimension() + Layout.LEVEL]);
    }
    return highs;
  }

  /** Takes in row t, whose level has this mean. */
  public Highs after(AdditiveModel model, int t, double meanLevel) {
    if (!model.response.isObserved(t)) {
      return this;
    }
    double own = model.response.saturated(t) - model.series.offsetAt(t);
    return new Highs(Math.max(level, meanLevel), Math.max(response, own));
  }
}
