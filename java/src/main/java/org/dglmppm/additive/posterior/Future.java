package org.dglmppm.additive.posterior;

import static org.dglmppm.additive.model.Layout.LEVEL;
import static org.dglmppm.additive.model.Layout.NOISE;
import static org.dglmppm.additive.model.Layout.SLOPE;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.OutlierLaw;
import org.dglmppm.additive.model.Term;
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

  /** The largest class of a Normal outlier. */
  int largestOutlier = Ladder.NORMAL_OUTLIER.reach(false);

  // How many the series has had, in the draw from which this starts.
  int pastBreaks;
  int pastOutliers;

  // As a Precedent has settled: whether more come, and what multiplies the fitted jumps.
  boolean hasBreaks = true;
  boolean hasOutliers = true;
  double jumpFactor = 1;
  double slopeJumpFactor = 1;

  private final AdditiveModel model;
  private Values values;
  private LabelPrior prior;
  private double scale;
  private int age;
  private boolean isOutlier;

  Future(AdditiveModel model) {
    this.model = model;
    state = new double[model.layout.dimension()];
    centre = new double[state.length];
  }

  /** Sets what the path starts from, besides the state and its centre. */
  void begin(
      Values parameters, LabelPrior labels, double noiseScale, int blockAge, boolean afterOutlier) {
    isOutlier = afterOutlier;
    values = parameters;
    prior = labels;
    scale = noiseScale;
    age = blockAge;
  }

  Values values() {
    return values;
  }

  /** Moves the state on by one step beyond the series. */
  void step(boolean withBreaks, SplittableRandom random) {
    move(withBreaks && hasBreaks ? prior.renewal.chance(age) : 0, random);
  }

  /** Moves it into a step of the model's own series, which a known break may precede. */
  void stepInto(int step, SplittableRandom random) {
    double forced = prior.renewal.forcedChance(step, model.steps.count());
    move(forced >= 0 ? forced : hasBreaks ? prior.renewal.chance(age) : 0, random);
  }

  private void move(double chance, SplittableRandom random) {
    decay(state);
    decay(centre);
    if (random.nextDouble() < chance) {
      jump(random);
      age = 0;
    }
    age++;
    for (int j = 0; j < state.length; j++) {
      double variance = j == NOISE ? values.innovation(scale) : values.drift[j];
      state[j] += variance > 0 ? Math.sqrt(variance) * random.nextGaussian() : 0;
    }
    climb(state);
    climb(centre);
  }

  private void decay(double[] point) {
    point[NOISE] *= values.correlation;
    if (model.layout.hasSlope()) {
      point[SLOPE] *= values.damping;
    }
  }

  private void climb(double[] point) {
    point[LEVEL] += values.lean + (model.layout.hasSlope() ? point[SLOPE] : 0);
  }

  private void jump(SplittableRandom random) {
    int[] classes = new int[model.layout.terms().size() + 1];
    prior.drawBreak(classes, random);
    for (int track = 0; track < classes.length - 1; track++) {
      Term term = model.layout.terms().get(track);
      Ladder ladder = Ladder.of(term);
      classes[track] = classes[track] == 0 ? 0 : ladder.drawClass(ladder.reach(false), random);
      double factor = term.kind() == Term.Kind.SLOPE ? slopeJumpFactor : jumpFactor;
      for (int j = term.from(); classes[track] != 0 && j < term.to(); j++) {
        double sd = Math.sqrt(values.jumpVariance(term, classes[track]));
        state[j] += factor * (values.jumpMean(term, classes[track]) + sd * random.nextGaussian());
      }
    }
    if (classes[classes.length - 1] != 0) {
      scale = Ladder.scaleAfterJump(scale, false, random);
    }
  }

  /** Returns what shocks to the level and to the effects add to row t above the ceiling. */
  private double excess(int t, Ceiling ceiling) {
    double effects = model.regression(t, state, 0) - model.regression(t, centre, 0);
    return ceiling.levelExcess(state[LEVEL] + effects);
  }

  /** Returns row t's mean response: if Normal, at the centre, and otherwise on this path. */
  double mean(int t, Ceiling ceiling) {
    double[] point = model.isNormal() ? centre : state;
    double eta = model.signal(t, point, 0) + point[NOISE] - excess(t, ceiling);
    return model.response.trials(t) * model.base().family().inverseLink(eta);
  }

  /** Draws row t's response. */
  double respond(int t, Ceiling ceiling, SplittableRandom random) {
    double eta = model.signal(t, state, 0) + state[NOISE] - excess(t, ceiling);
    isOutlier = random.nextDouble() < prior.outlierRate(isOutlier) && hasOutliers;
    if (model.isNormal()) {
      int size = isOutlier ? Ladder.NORMAL_OUTLIER.drawClass(largestOutlier, random) : 0;
      double error =
          Math.sqrt(values.errorVariance(scale, size) / model.series.weightAt(t))
              * random.nextGaussian();
      return eta + error - (isOutlier ? ceiling.outlierExcess(error) : 0);
    }
    if (!isOutlier) {
      return model.response.at(values.dispersion).draw(t, eta, random);
    }
    OutlierLaw law = model.response.outliers;
    double error = law.drawError(random);
    return law.response(model.response.trials(t), eta + error - ceiling.outlierExcess(error));
  }
}
