package org.dglmppm.additive.mcmc.proposal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.ml.clustering.CentroidCluster;
import org.apache.commons.math3.ml.clustering.Clusterable;
import org.apache.commons.math3.ml.clustering.KMeansPlusPlusClusterer;
import org.apache.commons.math3.ml.distance.EuclideanDistance;
import org.apache.commons.math3.random.JDKRandomGenerator;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;

/** Sorts warm-up draws into groups, by k-means, as guesses at the posterior's modes. */
public final class ModeClusters {
  /** Fewer draws give no usable spread. */
  private static final int LEAST_MEMBERS = 8;

  /** The groups only guide proposals, so they need not have converged. */
  private static final int MOST_ROUNDS = 20;

  /**
   * A draw's parameters, and where it lies among the modes, which are a unit or more apart.
   *
   * @param coordinates as {@link ChainState#typicalCoordinates} gives them
   */
  public record Visit(double[] coordinates, double[] place) implements Clusterable {
    public static Visit of(ChainState state) {
      Values values = state.values;
      double noise = state.model.scales.noise();
      double length = state.model.length();
      double climb = values.lean * length / noise;
      double[] place = {
        Math.log1p(state.labels.count(0)),
        Math.log(Math.max(1 / length / length, values.get(AdditiveModel.RATE))),
        2 * Math.log1p(Math.sqrt(values.drift[0] * length) / noise),
        climb / (1 + Math.abs(climb)),
        4 * values.correlation,
        2 * Math.log(values.jump() / noise),
        Math.log1p(values.get(AdditiveModel.REGULARITY))
      };
      return new Visit(state.typicalCoordinates(), place);
    }

    @Override
    public double[] getPoint() {
      return place;
    }
  }

  private ModeClusters() {}

  /** Returns the coordinates of up to {@code most} groups. */
  public static List<List<double[]>> of(List<Visit> visits, int most) {
    int count = Math.min(most, visits.size() / (2 * LEAST_MEMBERS));
    List<List<double[]>> groups = new ArrayList<>();
    if (count > 0) {
      long distinct = visits.stream().map(visit -> Arrays.hashCode(visit.place)).distinct().count();
      KMeansPlusPlusClusterer<Visit> clusterer =
          new KMeansPlusPlusClusterer<>(
              (int) Math.min(count, distinct),
              MOST_ROUNDS,
              new EuclideanDistance(),
              new JDKRandomGenerator(0));
      for (CentroidCluster<Visit> cluster : clusterer.cluster(visits)) {
        if (cluster.getPoints().size() >= LEAST_MEMBERS) {
          groups.add(cluster.getPoints().stream().map(Visit::coordinates).toList());
        }
      }
    }
    return groups;
  }
}
