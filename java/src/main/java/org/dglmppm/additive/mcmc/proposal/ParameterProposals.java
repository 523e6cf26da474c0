package org.dglmppm.additive.mcmc.proposal;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Rough;
import org.dglmppm.prior.Prior;

/** Parameter proposals learned from the warm-up of all chains. Immutable. */
public final class ParameterProposals {

  /** With three points a bin, the first stage of a default warm-up can fill them. */
  private static final int BINS = 12;

  private static final int LEAST_POINTS = 3 * BINS;

  /** Draws from the prior keep every region within reach. */
  private static final double PRIOR_SHARE = 0.1;

  /** A short warm-up misses the tails, where a chain would stick. Student's t2 covers them. */
  private static final double TAIL_SHARE = 0.2;

  /** The share of single proposals that are independent draws, the rest being random walks. */
  private static final double INDEPENDENT_SHARE = 0.9;

  /** A coordinate, with the log of its acceptance ratio were there no data. */
  public record Step(double coordinate, double logOdds) {}

  /** The coordinates of the draws learned from. */
  public final List<double[]> points;

  private final AdditiveModel model;
  private final double[][] edges;
  private final double[] normalizers;

  public ParameterProposals(AdditiveModel model, List<double[]> points) {
    this.model = model;
    this.points = List.copyOf(points);
    edges = new double[model.parameters()][];
    normalizers = new double[model.parameters()];
    for (int parameter : model.sampled) {
      double[] sorted = points.stream().mapToDouble(p -> p[parameter]).sorted().toArray();
      normalizers[parameter] = model.prior(parameter).logNormalizer();
      if (sorted.length >= LEAST_POINTS) {
        edges[parameter] = equalMassEdges(sorted);
      }
    }
  }

  private static double[] equalMassEdges(double[] sorted) {
    double[] edges = new double[BINS + 1];
    Arrays.setAll(edges, i -> sorted[i * (sorted.length - 1) / BINS]);
    double least = Math.max(1e-6, 0.01 * (edges[BINS - 1] - edges[1]));
    for (int i = 1; i <= BINS; i++) {
      edges[i] = Math.max(edges[i], edges[i - 1] + least);
    }
    return edges;
  }

  /** Proposes a new coordinate for one parameter. */
  public Step propose(int parameter, double current, SplittableRandom random) {
    return propose(parameter, current, 0, random);
  }

  /** Does likewise where the points lie {@code shift} above the coordinate that they stand for. */
  public Step propose(int parameter, double current, double shift, SplittableRandom random) {
    Prior prior = model.prior(parameter);
    double[] edge = edges[parameter];
    double pick = random.nextDouble();
    if (edge == null && pick < 3 * PRIOR_SHARE) {
      return new Step(prior.draw(random), 0);
    }
    if (edge == null || pick > INDEPENDENT_SHARE) {
      // With no draws yet, all that is known is that a posterior is rarely narrower than this.
      double scale =
          edge == null
              ? 2 * Math.pow(model.length(), -0.5 * random.nextDouble())
              : (edge[BINS - 1] - edge[1]) * Rough.exp(-2 * random.nextDouble());
      double drawn = current + scale * random.nextGaussian();
      return new Step(drawn, prior.logDensity(drawn) - prior.logDensity(current));
    }
    double drawn = draw(parameter, shift, random);
    double odds = overPrior(parameter, current, shift) / overPrior(parameter, drawn, shift);
    return new Step(drawn, Fast.log(odds));
  }

  private double draw(int parameter, double shift, SplittableRandom random) {
    double[] edge = edges[parameter];
    double pick = random.nextDouble();
    if (pick < PRIOR_SHARE) {
      return model.prior(parameter).draw(random);
    }
    double place = random.nextDouble(Double.MIN_NORMAL, 1);
    if (pick < PRIOR_SHARE + TAIL_SHARE) {
      return edge[BINS / 2]
          - shift
          + tailScale(edge) * (2 * place - 1) / Math.sqrt(2 * place * (1 - place));
    }
    int bin = random.nextInt(BINS);
    return edge[bin] - shift + place * (edge[bin + 1] - edge[bin]);
  }

  private static double tailScale(double[] edge) {
    return (edge[BINS - 1] - edge[1]) / 2;
  }

  /** Returns the density of the independent draws over that of the prior. */
  private double overPrior(int parameter, double coordinate, double shift) {
    double[] edge = edges[parameter];
    double scale = tailScale(edge);
    double gap = (coordinate + shift - edge[BINS / 2]) / scale;
    double spread = 2 + gap * gap;
    double density = TAIL_SHARE / (scale * spread * Math.sqrt(spread));
    int passed = 0;
    for (double limit : edge) {
      passed += coordinate + shift >= limit ? 1 : 0;
    }
    if (passed > 0 && passed <= BINS) {
      density += (1 - PRIOR_SHARE - TAIL_SHARE) / BINS / (edge[passed] - edge[passed - 1]);
    }
    double logPrior = model.prior(parameter).logDensity(coordinate) - normalizers[parameter];
    return PRIOR_SHARE + density * Fast.exp(-logPrior);
  }
}
