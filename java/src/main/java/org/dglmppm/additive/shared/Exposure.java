package org.dglmppm.additive.shared;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;

/**
 * How one series bears the common noise, which its filters see as an offset. A change in that is
 * taken up by the rows' errors or by the series' autocorrelated noise, with no filtering.
 */
final class Exposure {
  /** On a log or logit scale, ordinary common noise is no larger however noisy a rare count is. */
  static final double MOST_ON_LINK = 0.25;

  final Member member;

  /** The unit of the loading's prior: about the sd of the series' own noise. */
  final double unit;

  double loading;

  // The log density of changes by step, each linked only to the one before.
  final double[] gradient;
  final double[] precision;
  private final double[] links;

  private final ChainState state;
  private final AdditiveModel model;
  private final double[] changes;
  private boolean byErrors;

  Exposure(Member member) {
    this.member = member;
    state = member.state;
    model = member.model;
    unit = model.isNormal() ? model.scales.noise() : Math.min(MOST_ON_LINK, model.scales.noise());
    gradient = new double[member.places.length];
    precision = new double[gradient.length];
    links = new double[gradient.length];
    changes = new double[model.length()];
  }

  /** Picks what takes up a change, and reads its density. */
  void read(SplittableRandom random) {
    byErrors =
        state.values.correlation == 0 || (state.values.ownCorrelation == 0 && random.nextBoolean());
    Arrays.fill(gradient, 0);
    Arrays.fill(precision, 0);
    Arrays.fill(links, 0);
    if (byErrors) {
      readErrors();
    } else {
      readNoise();
    }
  }

  private void readErrors() {
    member.views.whole.use(state.values);
    Frame frame = member.views.whole.frame;
    for (int t = 0; t < changes.length; t++) {
      double error = frame.observation(t) + state.indices.offsets[t] - state.predictors[t];
      if (!Double.isNaN(error)) {
        double weight = 1 / frame.variance(t);
        gradient[member.steps.of(t)] += weight * error;
        precision[member.steps.of(t)] += weight;
      }
    }
  }

  private void readNoise() {
    double before = 0;
    for (int step = 0; step < gradient.length; step++) {
      int t = member.steps.first(step);
      double noise = state.path[t * model.layout.dimension() + Layout.NOISE];
      double carry = step == 0 ? 0 : state.values.into(t).carry[Layout.NOISE];
      double weight = 1 / state.values.innovationAt(t, state.labels);
      double pull = weight * (noise - carry * before);
      gradient[step] += pull;
      precision[step] += weight;
      links[step] = -weight * carry;
      gradient[Math.max(0, step - 1)] -= carry * pull;
      precision[Math.max(0, step - 1)] += weight * carry * carry;
      before = noise;
    }
  }

  /** Returns the density's slope along a direction, given by the grid's time. */
  double slope(double[] direction) {
    double total = 0;
    for (int step = 0; step < gradient.length; step++) {
      total += gradient[step] * direction[member.places[step]];
    }
    return total;
  }

  /** Returns minus its second derivative there. */
  double curvature(double[] direction) {
    double total = 0;
    double before = 0;
    for (int step = 0; step < gradient.length; step++) {
      double here = direction[member.places[step]];
      total += here * (precision[step] * here + 2 * links[step] * before);
      before = here;
    }
    return total;
  }

  /** Adds, by the grid's time, what a multiple of a direction gains beyond that density. */
  void addErrorGains(double[] direction, double multiple, double[] gains) {
    if (byErrors && member.views.approximation != null) {
      spread(direction, multiple);
      Arrays.setAll(changes, t -> state.predictors[t] + changes[t]);
      member.views.approximation.toErrorGains(changes);
      for (int t = 0; t < changes.length; t++) {
        gains[member.places[member.steps.of(t)]] += changes[t];
      }
    }
  }

  private void spread(double[] direction, double multiple) {
    for (int t = 0; t < changes.length; t++) {
      changes[t] = multiple * direction[member.places[member.steps.of(t)]];
    }
  }

  void shift(double[] direction, double multiple) {
    spread(direction, multiple);
    state.indices.shiftRows(changes);
    for (int t = 0, d = model.layout.dimension(); t < changes.length; t++) {
      if (byErrors) {
        state.predictors[t] += changes[t];
      } else {
        state.path[t * d + Layout.NOISE] -= changes[t];
      }
    }
  }
}
