package org.dglmppm.additive.posterior;

import static org.dglmppm.additive.model.Layout.LEVEL;
import static org.dglmppm.additive.model.Layout.NOISE;
import static org.dglmppm.additive.model.Layout.SLOPE;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.OutlierLaw;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.additive.model.Transition;
import org.dglmppm.additive.model.Values;

/**
 * One simulated continuation of a series, with its drift, breaks, noise and outliers. The far size
 * classes are there to absorb gross errors, and would own every mean and variance of a simulation,
 * so jumps keep to the near ones and outliers to those that the series has shown.
 */
final class Future {
  final double[] state;

  /** The state's expected value, which no shock moves. */
  final double[] centre;

  IndexFuture[] seasons = {};

  /** What the seasonal indices are expected to add to the current row. */
  double indices;

  private double indexDrift;

  /** The largest class of a Normal outlier. */
  int largestOutlier = SizeMixture.NORMAL_OUTLIER.reach(false);

  // How many the series has had, in the draw from which this starts.
  int pastBreaks;
  int pastOutliers;

  // As a Precedent has settled: whether more come, and what multiplies the fitted jumps.
  boolean hasBreaks = true;
  boolean hasOutliers = true;
  double jumpFactor = 1;
  double slopeJumpFactor = 1;

  /** The variance that a unit of time adds to the level, in place of breaks that do not come. */
  double driftForBreaks;

  private final AdditiveModel model;
  private Values values;
  private LabelPrior prior;
  private double scale;
  private int age;
  private double clockAge;
  private boolean isOutlier;

  Future(AdditiveModel model) {
    this.model = model;
    state = new double[model.layout.dimension()];
    centre = new double[state.length];
  }

  /** Sets what the path starts from, besides the state and its centre. */
  void begin(Values parameters, LabelPrior labels, double noiseScale, boolean afterOutlier) {
    isOutlier = afterOutlier;
    values = parameters;
    prior = labels;
    scale = noiseScale;
  }

  /** Sets the age of its block, in steps and by the clock. */
  void resumeBlock(int steps, double byClock) {
    age = steps;
    clockAge = byClock;
  }

  Values values() {
    return values;
  }

  /** Moves the state into a step beyond the fitted ones. */
  void stepAhead(int step, boolean withBreaks, SplittableRandom random) {
    move(step, withBreaks ? chance(step) : 0, random);
    if (withBreaks) {
      wander(step, random);
    }
  }

  /** Moves it into a step of the model's own series, which a known break may precede. */
  void stepInto(int step, SplittableRandom random) {
    double forced = prior.renewal.forcedChance(step, model.steps.count());
    move(step, forced >= 0 ? forced : chance(step), random);
    wander(step, random);
  }

  private double chance(int step) {
    return hasBreaks ? prior.renewal.chance(age, clockAge, step) : 0;
  }

  private void wander(int step, SplittableRandom random) {
    if (driftForBreaks > 0) {
      double elapsed = values.into(model.steps.first(step)).elapsed;
      state[LEVEL] += Math.sqrt(driftForBreaks * elapsed) * random.nextGaussian();
    }
  }

  private void move(int step, double chance, SplittableRandom random) {
    int t = model.steps.first(step);
    Transition transition = values.into(t);
    double slope = carry(state, transition);
    climb(centre, transition, carry(centre, transition));
    clockAge += model.clock.hazard(step);
    if (random.nextDouble() < chance) {
      jump(random);
      resumeBlock(0, 0);
    }
    age++;
    for (int j = 0; j < state.length; j++) {
      double variance = j == NOISE ? values.innovation(t, scale) : transition.noise[j];
      state[j] += variance > 0 ? Math.sqrt(variance) * random.nextGaussian() : 0;
    }
    climb(state, transition, slope);
  }

  /** Returns the slope as it was. */
  private double carry(double[] point, Transition transition) {
    double slope = model.layout.hasSlope() ? point[SLOPE] : 0;
    for (int j = 0; j < point.length; j++) {
      point[j] *= transition.carry[j];
    }
    return slope;
  }

  private void climb(double[] point, Transition transition, double oldSlope) {
    point[LEVEL] +=
        transition.lean + (model.layout.hasSlope() ? transition.climb(oldSlope, point[SLOPE]) : 0);
  }

  private void jump(SplittableRandom random) {
    int[] classes = new int[model.layout.terms().size() + 1];
    prior.drawBreak(classes, random);
    for (int track = 0; track < classes.length - 1; track++) {
      Component term = model.layout.terms().get(track);
      SizeMixture mixture = term.jumpSizes();
      classes[track] = classes[track] == 0 ? 0 : mixture.drawClass(mixture.reach(false), random);
      double factor = term.jumpScale() == AdditiveModel.SLOPE_JUMP ? slopeJumpFactor : jumpFactor;
      for (int j = term.from(); classes[track] != 0 && j < term.to(); j++) {
        double sd = Math.sqrt(values.jumpVariance(term, classes[track]));
        state[j] += factor * (values.jumpMean(term, classes[track]) + sd * random.nextGaussian());
      }
    }
    if (classes[classes.length - 1] != 0) {
      scale = SizeMixture.scaleAfterJump(scale, false, random);
    }
  }

  /** Makes row t the current one. */
  void enter(int t, SplittableRandom random) {
    indices = 0;
    indexDrift = 0;
    for (IndexFuture season : seasons) {
      indices += season.expected(t);
      indexDrift += season.drift(t, random);
    }
  }

  /** Returns what shocks to the level and to the effects add to row t above the ceiling. */
  private double excess(int t, Ceiling ceiling) {
    double effects = model.regression(t, state, 0) - model.regression(t, centre, 0);
    return ceiling.levelExcess(state[LEVEL] + effects + indexDrift);
  }

  /** Returns row t's mean response: if Normal, at the centre, and otherwise on this path. */
  double mean(int t, Ceiling ceiling) {
    double[] point = model.isNormal() ? centre : state;
    double eta = model.signal(t, point, 0) + point[NOISE] - excess(t, ceiling);
    eta += indices + (model.isNormal() ? 0 : indexDrift);
    return model.response.trials(t)
        * model.base().family().inverseLink(eta + values.logCounted(scale));
  }

  /** Draws row t's response. */
  double respond(int t, Ceiling ceiling, SplittableRandom random) {
    double eta =
        model.signal(t, state, 0) + state[NOISE] + indices + indexDrift - excess(t, ceiling);
    isOutlier = random.nextDouble() < prior.outlierRate(isOutlier) && hasOutliers;
    if (model.isNormal()) {
      int size = isOutlier ? SizeMixture.NORMAL_OUTLIER.drawClass(largestOutlier, random) : 0;
      double error = model.response.at(values.errorVariance(scale, size)).draw(t, 0, random);
      return eta + error - (isOutlier ? ceiling.outlierExcess(error) : 0);
    }
    if (!isOutlier) {
      return model.response.ordinary(values, scale).draw(t, eta, random);
    }
    OutlierLaw law = model.response.outliers;
    double error = law.drawError(random);
    return law.response(model.response.trials(t), eta + error - ceiling.outlierExcess(error));
  }
}
