package org.dglmppm.discount.model;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Ldl;
import org.dglmppm.numeric.Square;
import org.dglmppm.numeric.Variates;

/**
 * A proposal for some coordinates, fitted to a sample of them: a mixture of t densities, one to
 * each slice of the sample along its first coordinate and a broad one to all of it. Slices follow
 * curved ridges and long tails that one ellipse would miss. One thread owns an instance.
 */
public final class LearnedProposal {

  /** Enough to follow one bend, and few enough for a short warm-up to fill. */
  private static final int SLICES = 4;

  /** Makes the slices unequal, so that a long tail gets one of its own. */
  private static final double SLICE_SKEW = 1.6;

  /** A covariance of up to four coordinates needs about this many points. */
  private static final int LEAST_PER_SLICE = 25;

  /** An independence proposal must be wider than its target. */
  private static final double BROAD_WIDENING = 1.5;

  /** Keeps the covariance definite when a coordinate has not moved. */
  private static final double LEAST_VARIANCE = 1e-8;

  /** Degrees of freedom plus dimension: fixed, so that a density needs no logarithm. */
  private static final int TAIL_POWER = 8;

  private record Part(double[] mean, double[] root, double height) {}

  private final int[] parameters;
  private final int dimension;
  private final double freedom;
  private final Part[] parts;
  private final double[] work;

  /** Fits the given entries of the sample's coordinate vectors. */
  public LearnedProposal(List<double[]> sample, int[] parameters) {
    this.parameters = parameters.clone();
    dimension = parameters.length;
    freedom = TAIL_POWER - dimension;
    work = new double[dimension];
    List<double[]> sorted = new ArrayList<>(sample);
    sorted.sort(Comparator.comparingDouble(point -> point[parameters[0]]));
    int slices = Math.max(1, Math.min(SLICES, sorted.size() / LEAST_PER_SLICE));
    parts = new Part[slices + 1];
    parts[0] = fit(sorted, BROAD_WIDENING);
    for (int i = 0; i < slices; i++) {
      parts[i + 1] =
          fit(
              sorted.subList(
                  boundary(i, slices, sorted.size()), boundary(i + 1, slices, sorted.size())),
              1);
    }
  }

  /** Low slices are narrower, so more proposals go to low rates and drifts, where chains stick. */
  private static int boundary(int slice, int slices, int size) {
    return (int) Math.round(size * Math.pow((double) slice / slices, SLICE_SKEW));
  }

  private Part fit(List<double[]> points, double widening) {
    double[] mean = new double[dimension];
    double[] covariance = new double[dimension * dimension];
    for (double[] point : points) {
      for (int i = 0; i < dimension; i++) {
        mean[i] += point[parameters[i]] / points.size();
      }
    }
    for (double[] point : points) {
      for (int i = 0; i < dimension; i++) {
        for (int j = 0; j < dimension; j++) {
          covariance[i * dimension + j] +=
              (point[parameters[i]] - mean[i]) * (point[parameters[j]] - mean[j]) / points.size();
        }
      }
    }
    for (int i = 0; i < dimension; i++) {
      covariance[i * dimension + i] = 1.02 * covariance[i * dimension + i] + LEAST_VARIANCE;
    }
    double[] root = new double[covariance.length];
    Ldl.decompose(covariance, dimension, root, work);
    double height = 1;
    for (int j = 0; j < dimension; j++) {
      double scale = widening * Math.sqrt(work[j]);
      height /= scale;
      for (int i = j; i < dimension; i++) {
        root[i * dimension + j] *= scale;
      }
    }
    return new Part(mean, root, height);
  }

  /**
   * Replaces this proposal's entries by an independent draw.
   *
   * @return the log of the proposal density at the old point over that at the new
   */
  public double redraw(double[] coordinates, SplittableRandom random) {
    double before = density(coordinates);
    Part part = parts[random.nextInt(parts.length)];
    for (int i = 0; i < dimension; i++) {
      coordinates[parameters[i]] = part.mean[i];
    }
    displace(
        part, Math.sqrt(freedom / (2 * Variates.gamma(freedom / 2, random))), coordinates, random);
    return Fast.log(before / density(coordinates));
  }

  /** Adds a normal step with the sample's covariance times the square of {@code scale}. */
  public void walk(double[] coordinates, double scale, SplittableRandom random) {
    displace(parts[0], scale / BROAD_WIDENING, coordinates, random);
  }

  private void displace(Part part, double scale, double[] coordinates, SplittableRandom random) {
    for (int i = 0; i < dimension; i++) {
      work[i] = scale * random.nextGaussian();
      coordinates[parameters[i]] += Square.rowTimes(part.root, i, dimension, work, 0);
    }
  }

  private double density(double[] coordinates) {
    double sum = 0;
    for (Part part : parts) {
      double distance = 0;
      for (int i = 0; i < dimension; i++) {
        double z = coordinates[parameters[i]] - part.mean[i];
        for (int j = 0; j < i; j++) {
          z -= part.root[i * dimension + j] * work[j];
        }
        work[i] = z / part.root[i * dimension + i];
        distance += work[i] * work[i];
      }
      double base = 1 + distance / freedom;
      sum += part.height / (base * base * base * base);
    }
    return sum;
  }
}
