package org.dglmppm.additive.model;

import org.dglmppm.data.Series;

/**
 * Positions of the state that drift at one rate and jump together. Unless a component says
 * otherwise, each is a random walk that multiplies a standardised covariate.
 */
public interface Component {
  /** Returns the first of its positions. */
  int from();

  /** Returns one past the last. */
  int to();

  /** Returns the chance that a break involves it; 0 if it is fixed. */
  double share();

  default int width() {
    return to() - from();
  }

  /** Writes its part of the transition, and of the noise, over this much time. */
  default void evolve(Values values, double elapsed, Transition out) {
    for (int j = from(); j < to(); j++) {
      out.noise[j] += values.drift[j] * elapsed;
    }
  }

  /** Returns what multiplies one of its positions in a row's predictor. */
  default double loading(Layout layout, Series series, int row, int position) {
    double covariate = series.covariate(row, layout.columns()[position], layout.coefficients());
    return (covariate - layout.center()[position]) / layout.size()[position];
  }

  /** Whether nothing but shocks moves it, which the fast paths for repeating rows rely on. */
  default boolean isRandomWalk() {
    return true;
  }

  /** Whether its loadings recur, so that they cannot pass for a level. */
  default boolean isPeriodic() {
    return false;
  }

  /** Returns a position's relative part in its drift and its first variance. */
  default double weight(int position, double decay) {
    return 1;
  }

  default SizeMixture jumpSizes() {
    return SizeMixture.COEFFICIENT;
  }

  /** Returns the parameter that is the typical size of its jumps. */
  default int jumpScale() {
    return AdditiveModel.JUMP;
  }
}
