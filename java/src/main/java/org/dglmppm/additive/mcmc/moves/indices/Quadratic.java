package org.dglmppm.additive.mcmc.moves.indices;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.numeric.Tridiagonal;
import org.dglmppm.numeric.Variates;

/**
 * A log density that is quadratic in the changes of indices along a line or around a circle. Each
 * is linked only to the one before.
 */
record Quadratic(double[] gradient, double[] precision, double[] links) {
  Quadratic(int size) {
    this(new double[size], new double[size], new double[size]);
  }

  void clear() {
    Arrays.fill(gradient, 0);
    Arrays.fill(precision, 0);
    Arrays.fill(links, 0);
  }

  /**
   * Adds a normal residual that falls by the change at one place, and rises by {@code carry} times
   * that at an earlier place, which may be the same. If it lies further back, their link is left
   * out.
   */
  void addResidual(int place, int before, double carry, double residual, double weight) {
    gradient[place] += weight * residual;
    precision[place] += weight;
    gradient[before] -= weight * carry * residual;
    precision[before] += weight * carry * (place == before ? carry - 2 : carry);
    boolean isLinked = place == (before + 1) % links.length;
    links[place] -= isLinked ? weight * carry : 0;
  }

  /**
   * Adds the prior of a season's first cycle, as it sees changes of this sign that repeat along it.
   * Each Cauchy step is a normal one whose precision is drawn here.
   */
  void addSteps(ChainState state, int season, int sign, SplittableRandom random) {
    Phases phases = state.model.phases.get(season);
    double scale = state.values.get(AdditiveModel.parameter(phases.term, AdditiveModel.ROUGHNESS));
    int size = gradient.length;
    for (int phase = 0; phase < phases.count; phase++) {
      double step = state.indices.step(season, phase);
      double weight = -2 * Variates.logUniform(random) / (scale * scale + step * step);
      addResidual(phase % size, phases.before(phase) % size, 1, -sign * step, weight);
    }
  }

  /** Returns its slope along a direction. */
  double slope(double[] direction) {
    double total = 0;
    for (int i = 0; i < gradient.length; i++) {
      total += gradient[i] * direction[i];
    }
    return total;
  }

  /** Returns minus its second derivative along a direction, on a line or a circle. */
  double curvature(double[] direction) {
    double total = 0;
    double before = direction[gradient.length - 1];
    for (int i = 0; i < gradient.length; i++) {
      total += direction[i] * (precision[i] * direction[i] + 2 * links[i] * before);
      before = direction[i];
    }
    return total;
  }

  /** Moves its origin so far along a direction on a circle. */
  void advance(double[] direction, double distance) {
    for (int i = 0, before = gradient.length - 1; i < gradient.length; before = i++) {
      gradient[i] -= distance * (precision[i] * direction[i] + links[i] * direction[before]);
      gradient[before] -= distance * links[i] * direction[i];
    }
  }

  /**
   * Draws the changes at so many places of a circle, with those on both sides and any others held.
   */
  void drawArc(
      int first,
      int length,
      boolean[] held,
      Tridiagonal line,
      SplittableRandom random,
      double[] out) {
    boolean follows = false;
    for (int i = 0; i < length; i++) {
      int place = (first + i) % gradient.length;
      line.set(i, precision[place], follows && !held[place] ? links[place] : 0, gradient[place]);
      follows = !held[place];
    }
    double[] drawn = line.draw(length, random);
    for (int i = 0; i < length; i++) {
      int place = (first + i) % gradient.length;
      out[place] = held[place] ? 0 : drawn[i];
    }
  }
}
