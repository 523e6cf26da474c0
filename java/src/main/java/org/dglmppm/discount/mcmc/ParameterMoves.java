package org.dglmppm.discount.mcmc;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.discount.model.LearnedProposal;
import org.dglmppm.prior.Prior;

/** Metropolis-Hastings moves on the parameters. Each costs one pass over the series. */
final class ParameterMoves {

  /** Between the best rates of a random walk in one dimension and in many. */
  private static final double WALK_ACCEPTANCE = 0.3;

  /** Coupled moves are repeated often only where this share of them succeeds. */
  private static final double USEFUL_ACCEPTANCE = 0.06;

  /** Without drift the ridge between rate and discount is long, and deserves most of the work. */
  private static final double RIDGE_REPEATS = 8;

  private final Path path;
  private final DiscountModel model;
  private final SplittableRandom random;
  private final RateCoupling coupling;
  private final int[] parameters;
  private final double[] trial = new double[DiscountModel.PARAMETERS];
  private final Step[] singleSteps = {new Step(), new Step(), new Step(), new Step()};
  private final Step heldStep = new Step();
  private final Step coupledStep = new Step();
  private LearnedProposal held;
  private LearnedProposal coupled;
  private double coupledRepeats = 1;
  private int coupledTries;
  private int coupledSuccesses;
  private boolean adapting;
  private double effort;

  /** A random walk's scale, steered in warm-up towards {@link #WALK_ACCEPTANCE}. */
  private final class Step {
    private double scale = 0.7;
    private int updates;

    /** Varied at random, since the right scale differs across the posterior. */
    double draw() {
      return scale * Math.exp(random.nextDouble(-1.5, 1));
    }

    void learn(boolean accepted) {
      if (adapting) {
        double error = (accepted ? 1 : 0) - WALK_ACCEPTANCE;
        scale = Math.min(50, scale * Math.exp(2 * error / Math.sqrt(Math.min(++updates, 100))));
      }
    }
  }

  ParameterMoves(Path path, RateCoupling coupling, SplittableRandom random) {
    this.path = path;
    this.coupling = coupling;
    this.random = random;
    model = path.model;
    parameters =
        IntStream.of(DiscountModel.DRIFT, DiscountModel.DISCOUNT, DiscountModel.DISPERSION)
            .filter(i -> model.prior(i).isSampled())
            .toArray();
  }

  /** Fits the joint proposals to recent coordinates. */
  void tune(List<double[]> sample) {
    if (parameters.length > 0) {
      held = new LearnedProposal(sample, parameters);
    }
    if (model.cohesion().rate().isSampled()) {
      // Slices run along the first entry: the drift's long tail if there is one, else the ridge.
      coupled =
          new LearnedProposal(
              sample,
              IntStream.of(
                      DiscountModel.DRIFT,
                      DiscountModel.RATE,
                      DiscountModel.DISCOUNT,
                      DiscountModel.DISPERSION)
                  .filter(i -> model.prior(i).isSampled())
                  .toArray());
    }
    if (coupledTries > 0) {
      boolean useful = coupledSuccesses > USEFUL_ACCEPTANCE * coupledTries;
      coupledRepeats = !useful ? 0.3 : model.drift().isSampled() ? 2 : RIDGE_REPEATS;
    }
    coupledTries = 0;
    coupledSuccesses = 0;
  }

  /** Whether coupled moves do most of the work of changing the partition. */
  boolean travelsRidge() {
    return coupledRepeats == RIDGE_REPEATS;
  }

  /** Makes one round of moves, or the share {@code effort} of one. */
  void run(boolean warmingUp, double effort) {
    this.effort = held == null ? 1 : effort;
    adapting = warmingUp;
    for (int parameter : parameters) {
      for (int i = times(held == null ? 1.5 : 0.5); i > 0; i--) {
        reset()[parameter] += singleSteps[parameter].draw() * random.nextGaussian();
        singleSteps[parameter].learn(attempt(0, path.breaks));
      }
      if (parameter != DiscountModel.DISPERSION
          && times(parameter == DiscountModel.DRIFT ? 0.6 : 0.2) > 0) {
        Prior prior = model.prior(parameter);
        reset()[parameter] = prior.draw(random);
        attempt(
            prior.logDensity(path.coordinates[parameter]) - prior.logDensity(trial[parameter]),
            path.breaks);
      }
    }
    if (held != null) {
      for (int i = times(parameters.length); i > 0; i--) {
        attempt(held.redraw(reset(), random), path.breaks);
      }
      if (parameters.length > 1 && times(0.7) > 0) {
        held.walk(reset(), heldStep.draw(), random);
        heldStep.learn(attempt(0, path.breaks));
      }
    }
    if (coupled != null) {
      for (int i = times(coupledRepeats); i > 0; i--) {
        coupledTries++;
        coupledSuccesses += attemptCoupled(coupled.redraw(reset(), random)) ? 1 : 0;
      }
      for (int i = times(0.2 + 0.05 * coupledRepeats); i > 0; i--) {
        coupled.walk(reset(), coupledStep.draw(), random);
        coupledStep.learn(attemptCoupled(0));
      }
    }
  }

  /** Rounds an expected number of repeats at random. */
  private int times(double expected) {
    return (int) (effort * expected + random.nextDouble());
  }

  private double[] reset() {
    System.arraycopy(path.coordinates, 0, trial, 0, trial.length);
    return trial;
  }

  private boolean attemptCoupled(double logRatio) {
    boolean accepted =
        attempt(logRatio + coupling.propose(trial[DiscountModel.RATE]), coupling.proposed);
    if (accepted) {
      coupling.accept();
    }
    return accepted;
  }

  private boolean attempt(double logRatio, boolean[] breaks) {
    return Acceptance.tryParameters(path, trial, breaks, logRatio, random);
  }
}
