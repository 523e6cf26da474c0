package org.dglmppm.additive.smc;

import static org.dglmppm.additive.model.Layout.LEVEL;
import static org.dglmppm.additive.model.Layout.NOISE;
import static org.dglmppm.additive.model.Layout.SLOPE;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Transition;
import org.dglmppm.additive.model.Values;
import org.dglmppm.filter.LinearBayes;

/**
 * The additive evolution on the engine's {@link LinearBayes} filter. A state holds the positions in
 * reverse, the level last, since noise in a late position is cheap to add. One thread owns an
 * instance.
 */
public final class AdditiveFilter {
  public final Update update;
  private final AdditiveModel model;
  private final List<Component> terms;
  private final LinearBayes bayes;
  private final int d;
  private final double[] offsets;
  private final double[] row;
  private final double[] scratch;
  private final int[] sizes;

  /** For each term, the squared length of its part of the current row. */
  private final double[] loads;

  private int t;

  public AdditiveFilter(AdditiveModel model) {
    this(model, model.series.offset());
  }

  /** Takes what is held of each row's predictor; empty for nothing. */
  public AdditiveFilter(AdditiveModel model, double[] offsets) {
    this.offsets = offsets;
    this.model = model;
    terms = model.layout.terms();
    d = model.layout.dimension();
    bayes = new LinearBayes(d);
    update = new Update(model);
    row = new double[d];
    scratch = new double[d];
    sizes = new int[terms.size() + 1];
    loads = new double[terms.size()];
    row[place(LEVEL)] = 1;
    row[place(NOISE)] = 1;
  }

  private int place(int position) {
    return d - 1 - position;
  }

  public int size() {
    return bayes.size();
  }

  /** Makes a row of the model's series the current one. */
  public void select(int index) {
    t = index;
    int first = model.layout.first();
    for (int j = first; j < d; j++) {
      row[place(j)] = model.z[t * (d - first) + j - first];
    }
    for (int track = 0; track < loads.length; track++) {
      loads[track] = 0;
      for (int j = terms.get(track).from(); j < terms.get(track).to(); j++) {
        loads[track] += row[place(j)] * row[place(j)];
      }
    }
  }

  /** Writes the prior of the first row. */
  public void start(Values values, double[] state, int at) {
    double[] moments = values.start();
    double[] mean = new double[d];
    double[] covariance = new double[d * d];
    Arrays.setAll(mean, i -> moments[place(i)]);
    Arrays.setAll(covariance, i -> moments[moments.length - 1 - i]);
    System.arraycopy(bayes.of(mean, covariance), 0, state, at, size());
  }

  /** Takes the part of a step that no label affects. {@link #shock} must follow. */
  public void drift(Values values, double[] state, int at) {
    Transition step = values.into(t);
    if (model.layout.hasSlope()) {
      bayes.addTo(state, at, place(SLOPE), place(LEVEL), step.climbPerSlope);
    }
    state[at + place(LEVEL)] += step.lean;
    for (int j = 0; j < d; j++) {
      if (step.carry[j] != 1) {
        bayes.damp(state, at, place(j), step.carry[j]);
      }
      addNoise(step, state, at, j, step.noise[j]);
    }
  }

  /** Adds each term's jump of the given class, and the noise's innovation at this scale. */
  public void shock(Values values, int[] classes, double scale, double[] state, int at) {
    Transition step = values.into(t);
    addNoise(step, state, at, NOISE, values.innovation(t, scale));
    for (int track = 0; track < loads.length; track++) {
      if (classes[track] != 0) {
        Component term = terms.get(track);
        state[at + place(LEVEL)] += values.jumpMean(term, classes[track]);
        for (int j = term.from(); j < term.to(); j++) {
          addNoise(step, state, at, j, values.jumpVariance(term, classes[track]));
        }
      }
    }
  }

  /** A shock to the slope moves the level in the same step. */
  private void addNoise(Transition step, double[] state, int at, int position, double variance) {
    boolean isSlope = position == SLOPE && model.layout.hasSlope();
    bayes.addNoise(
        state, at, place(position), place(LEVEL), isSlope ? step.climbPerShock : 0, variance);
  }

  /** Returns what a term's jump would add to the current predictor's variance. */
  double jumpVariance(Values values, int track, int size) {
    boolean isSlope = terms.get(track).from() == SLOPE && model.layout.hasSlope();
    double load = isSlope ? Math.pow(values.into(t).climbPerShock, 2) : loads[track];
    return size == 0 ? 0 : load * values.jumpVariance(terms.get(track), size);
  }

  /** Returns the mean of the current row's predictor. */
  public double mean(double[] state, int at) {
    double sum = offsets.length == 0 ? 0 : offsets[t];
    for (int i = 0; i < d; i++) {
      sum += row[i] * state[at + i];
    }
    return sum;
  }

  public double variance(double[] state, int at) {
    return bayes.project(row, state, at);
  }

  /** Moves the predictor's mean by {@code step} times its variance, and adds to its precision. */
  void absorb(double[] state, int at, double step, double information) {
    bayes.project(row, state, at);
    bayes.absorb(state, at, step, information);
  }

  /** Selects a row, and turns the state after the row before into its prior under these labels. */
  public void enter(int index, Values values, Labels labels, double[] state) {
    select(index);
    if (t == 0) {
      start(values, state, 0);
    } else if (model.moves[t]) {
      Arrays.setAll(sizes, track -> labels.tracks[track][t]);
      drift(values, state, 0);
      shock(values, sizes, labels.scaleAt(t), state, 0);
    }
  }

  /** Updates a prior with the current row, and returns its log predictive density. */
  public double observe(Values values, Labels labels, double[] state) {
    int outlier = labels.tracks[labels.outlierTrack][t];
    double logDensity =
        update.run(t, values, labels.scaleAt(t), outlier, mean(state, 0), variance(state, 0));
    bayes.absorb(state, 0, update.step, update.information);
    return logDensity;
  }

  /** Returns the mean of the level. */
  double level(double[] state, int at) {
    return state[at + place(LEVEL)];
  }

  /** Returns the mean of a weighted sum of the positions, which are in the model's order. */
  public double meanOf(double[] weights, double[] state, int at) {
    double sum = 0;
    for (int j = 0; j < d; j++) {
      sum += weights[j] * state[at + place(j)];
    }
    return sum;
  }

  public double varianceOf(double[] weights, double[] state, int at) {
    for (int j = 0; j < d; j++) {
      scratch[place(j)] = weights[j];
    }
    return bayes.project(scratch, state, at);
  }

  /** Writes the state's mean, and a draw from it, in the model's order. */
  public void unpack(
      double[] state, int at, double[] mean, double[] drawn, SplittableRandom random) {
    bayes.draw(state, at, scratch, random);
    for (int j = 0; j < d; j++) {
      mean[j] = state[at + place(j)];
      drawn[j] = scratch[place(j)];
    }
  }
}
