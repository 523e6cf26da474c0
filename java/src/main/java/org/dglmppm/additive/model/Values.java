package org.dglmppm.additive.model;

import static org.dglmppm.additive.model.AdditiveModel.AMPLITUDE;
import static org.dglmppm.additive.model.AdditiveModel.DECAY;
import static org.dglmppm.additive.model.AdditiveModel.DRIFT;
import static org.dglmppm.additive.model.AdditiveModel.parameter;

import java.util.Arrays;
import org.dglmppm.numeric.Fast;

/**
 * One setting of the scalar parameters, and the variances that follow from it. One thread owns it.
 */
public final class Values {
  /**
   * The highest rate of breaks at the plain jump. It falls as the fourth power below that, so that
   * jumps of half the size come at most once in a hundred steps, and each stands out of the noise.
   */
  private static final double PLAIN_RATE = 0.15;

  private static final double MOST_ZEROS = 1 - 1e-9;
  private static final int MOST_TRANSITIONS = 8192;

  public final double[] coordinates;
  public final double dispersion;
  public final double correlation;

  /** That of the Normal noise itself: 0 unless the model has one noise. */
  public final double ownCorrelation;

  /** The least Normal noise variance: the one whose innovations are at the model's floor. */
  public final double floor;

  /** What multiplies the slope in a unit of time. */
  public final double damping;

  /** The odds of a structural zero in the first block. */
  public final double zeroOdds;

  /** The mean of the level's drift. */
  public final double lean;

  /** The variance that a unit of time adds to each position of the state, the noise's apart. */
  public final double[] drift;

  private final AdditiveModel model;
  private final double[] values;
  private final double jump;

  private Transition unit;

  /** Those last asked for over other gaps. Simulations go forward only, and need just one. */
  private Transition[] transitions;

  public Values(AdditiveModel model, double[] coordinates) {
    this(model, coordinates, evaluate(model, coordinates), new double[model.layout.dimension()]);
    for (int i = 0; i < model.layout.terms().size(); i++) {
      spreadDrift(i);
    }
  }

  private Values(AdditiveModel model, double[] coordinates, double[] values, double[] drift) {
    this.model = model;
    this.coordinates = coordinates;
    this.values = values;
    dispersion = values[AdditiveModel.DISPERSION];
    // A correlation of exactly 1 would leave the noise no innovations to be observed through.
    boolean correlated = model.hasOneNoise() || values[AdditiveModel.CORRELATED_SD] > 0;
    correlation = correlated ? Math.min(0.999, values[AdditiveModel.CORRELATION]) : 0;
    ownCorrelation = model.hasOneNoise() ? correlation : 0;
    floor = model.scales.floor() / (1 - ownCorrelation * ownCorrelation);
    damping = 1 - values[AdditiveModel.FADE];
    boolean grows = model.scales.relativeJump() && ownCorrelation > 0;
    jump = values[AdditiveModel.JUMP] / (grows ? Math.sqrt(1 - correlation) : 1);
    lean = values[AdditiveModel.LEAN] * values[parameter(0, DRIFT)];
    zeroOdds =
        values[AdditiveModel.ZEROS] / (1 - Math.min(MOST_ZEROS, values[AdditiveModel.ZEROS]));
    this.drift = drift;
  }

  private static double[] evaluate(AdditiveModel model, double[] coordinates) {
    double[] values = new double[coordinates.length];
    Arrays.setAll(values, i -> model.prior(i).value(coordinates[i]));
    return values;
  }

  /** Returns these values with one parameter at another coordinate. */
  public Values with(int parameter, double coordinate) {
    double[] moved = coordinates.clone();
    moved[parameter] = coordinate;
    return at(moved);
  }

  /** Returns the values at other coordinates, working out only what differs. */
  public Values at(double[] moved) {
    double[] changed = values.clone();
    for (int i = 0; i < moved.length; i++) {
      if (moved[i] != coordinates[i]) {
        changed[i] = model.prior(i).value(moved[i]);
      }
    }
    Values next = new Values(model, moved, changed, drift.clone());
    for (int term = 0; parameter(term, 0) < moved.length; term++) {
      int sd = parameter(term, DRIFT);
      int decay = parameter(term, DECAY);
      if (changed[sd] != values[sd] || changed[decay] != values[decay]) {
        next.spreadDrift(term);
      }
    }
    return next;
  }

  /** Returns these values with more drift in the level than the model allows, to start a chain. */
  public Values loosened(double variance) {
    double[] wider = drift.clone();
    wider[Layout.LEVEL] += variance;
    return new Values(model, coordinates, values, wider);
  }

  /** Whether other values give the filter the same system, as they do within a part's "off". */
  public boolean filtersLike(Values other) {
    for (int i = AdditiveModel.DISPERSION; other != this && i < values.length; i++) {
      boolean idle =
          switch (i) {
            case AdditiveModel.LEAN -> lean == other.lean;
            case AdditiveModel.CORRELATION, AdditiveModel.CORRELATED_SD ->
                correlation == 0 && other.correlation == 0;
            default -> AdditiveModel.kindOf(i) >= AdditiveModel.ROUGHNESS;
          };
      if (!idle && values[i] != other.values[i]) {
        return false;
      }
    }
    return true;
  }

  /** Whether other values give a response the same law, given its predictor. */
  public boolean observesLike(Values other) {
    return dispersion == other.dispersion
        && zeroOdds == other.zeroOdds
        && values[AdditiveModel.POWER] == other.values[AdditiveModel.POWER];
  }

  public double get(int parameter) {
    if (parameter == AdditiveModel.VARIANCE_SHARE && zeroOdds == 0 && !model.isNormal()) {
      return 0;
    }
    return parameter == AdditiveModel.RATE ? capRate(values[parameter]) : values[parameter];
  }

  /** Returns a rate of breaks, or the highest that jumps of this size allow if that is less. */
  public double capRate(double rate) {
    double share = values[AdditiveModel.JUMP] / model.scales.plainJump();
    return share < 1 ? Math.min(rate, PLAIN_RATE * share * share * share * share) : rate;
  }

  /** A term's drift is shared among its coefficients; a season's goes by their prior variances. */
  private void spreadDrift(int index) {
    Component term = model.layout.terms().get(index);
    double sd = values[parameter(index, DRIFT)];
    double total = 0;
    for (int j = term.from(); j < term.to(); j++) {
      drift[j] = sd > 0 ? harmonicWeight(index, j) : 1;
      total += drift[j];
    }
    for (int j = term.from(); j < term.to(); j++) {
      drift[j] *= sd * sd / total;
    }
  }

  private double harmonicWeight(int index, int position) {
    return model.layout.terms().get(index).weight(position, values[parameter(index, DECAY)]);
  }

  /** Where autocorrelated noise is the only noise, a path leaves no doubt of the outliers. */
  public boolean leavesOutliersInDoubt() {
    return ownCorrelation == 0 && get(AdditiveModel.OUTLIER_RATE) > 0;
  }

  /** Returns the share of structural zeros where its odds are {@code scale} times the first. */
  public double zeroShare(double scale) {
    return shareAt(zeroOdds * scale);
  }

  static double shareAt(double odds) {
    return Math.min(MOST_ZEROS, odds / (1 + odds));
  }

  /** Returns what those zeros add to the log of the mean. */
  public double logCounted(double scale) {
    return zeroOdds == 0 ? 0 : Fast.log(1 - zeroShare(scale));
  }

  /** Returns the typical size of a level jump. */
  public double jump() {
    return jump;
  }

  public double jumpMean(Component term, int size) {
    return jump * term.jumpSizes().mean(size);
  }

  /** Returns the variance that a jump of this class adds to each of a term's coefficients. */
  public double jumpVariance(Component term, int size) {
    double typical = term.jumpScale() == AdditiveModel.JUMP ? jump : values[term.jumpScale()];
    double sd =
        Math.min(
            typical * term.jumpSizes().sd(size), Math.max(typical, model.scales.largestJump()));
    return sd * sd / term.width();
  }

  /** Returns how the state moves on entering row t, which starts a step. */
  public Transition into(int t) {
    int gap = model.clock.hasEvenSteps() ? 0 : model.clock.gap(model.steps.of(t));
    return gap == 0 ? unitStep() : over(gap);
  }

  /** Returns how it moves in one unit of time. */
  public Transition unitStep() {
    if (unit == null) {
      unit = new Transition(model.layout, this, 1);
    }
    return unit;
  }

  /** Keeps the transitions from now on, for a caller that passes over the rows again and again. */
  public void rememberTransitions() {
    int wanted = Math.min(MOST_TRANSITIONS, model.clock.gaps.length - 1);
    if (wanted > 1 && (transitions == null || transitions.length < wanted)) {
      transitions = new Transition[wanted];
    }
  }

  private Transition over(int gap) {
    if (transitions == null) {
      transitions = new Transition[1];
    }
    int slot = gap % transitions.length;
    if (transitions[slot] == null || transitions[slot].elapsed != model.clock.gaps[gap]) {
      transitions[slot] = new Transition(model.layout, this, model.clock.gaps[gap]);
    }
    return transitions[slot];
  }

  /** Writes, at a term's positions, the shocks that took a path into row t. */
  public void shocks(double[] path, int t, Component term, double[] out) {
    Transition step = into(t);
    int at = t * out.length;
    int before = at - out.length;
    for (int j = term.from(); j < term.to(); j++) {
      out[j] = path[at + j] - step.carry[j] * path[before + j];
    }
    if (term.from() == Layout.LEVEL) {
      boolean climbs = model.layout.hasSlope();
      out[Layout.LEVEL] -=
          step.lean
              + (climbs ? step.climb(path[before + Layout.SLOPE], path[at + Layout.SLOPE]) : 0);
    }
  }

  /** Returns the Normal noise variance where it is {@code scale} times that of the first block. */
  public double noiseVariance(double scale) {
    double variance = dispersion * scale;
    return variance > floor ? variance : floor;
  }

  /** Returns the stationary variance of the autocorrelated noise, 0 if there is none. */
  public double correlatedVariance(double scale) {
    if (correlation == 0) {
      return 0;
    }
    double sd = values[AdditiveModel.CORRELATED_SD];
    return ownCorrelation > 0 ? noiseVariance(scale) : sd * sd;
  }

  /** Returns the variance that the step into row t adds to that noise. */
  public double innovation(int t, double scale) {
    double carry = into(t).carry[Layout.NOISE];
    return correlatedVariance(scale) * (1 - carry * carry);
  }

  /**
   * Returns that variance for row t, which starts a step. The first row's is the stationary one.
   */
  public double innovationAt(int t, Labels labels) {
    return t > 0 ? innovation(t, labels.scaleAt(t)) : correlatedVariance(1);
  }

  /**
   * Returns the Normal variance of one observation around its predictor, as an outlier of a class
   * or none.
   */
  public double errorVariance(double scale, int outlier) {
    double sd = SizeMixture.NORMAL_OUTLIER.sd(outlier);
    return noiseVariance(scale) * ((ownCorrelation > 0 ? 0 : 1) + sd * sd);
  }

  /** Returns the mean and then the covariance of the first state. */
  public double[] start() {
    return start(model.layout.dimension());
  }

  /** Returns those of its first d positions, which must hold whole terms. */
  public double[] start(int d) {
    double[] moments = model.start(d);
    moments[d + Layout.NOISE * (d + 1)] = correlatedVariance(1);
    for (int i = 0; d > model.layout.first() && i < model.layout.terms().size(); i++) {
      Component term = model.layout.terms().get(i);
      for (int j = term.from(); values[parameter(i, AMPLITUDE)] > 0 && j < term.to(); j++) {
        moments[d + j * (d + 1)] = shrunkVariance(i, j);
      }
    }
    return moments;
  }

  /** Returns the first variance that a season's amplitude gives one of its positions, if any. */
  public double shrunkVariance(int index, int position) {
    double amplitude = values[parameter(index, AMPLITUDE)];
    return amplitude * amplitude * harmonicWeight(index, position);
  }
}
