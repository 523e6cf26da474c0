package org.dglmppm.additive.shared;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;

/**
 * What the series teach each other of how often they break alone, by how much, and whether they
 * drift. Each of those priors is cut into equally likely bins, whose weights are common to all
 * series and Dirichlet. So a coincidence tells more where breaks have proved rare.
 */
final class Population {
  static final int BINS = 6;
  static final double CONCENTRATION = 0.5;

  private static final int[] PARAMETERS = {
    AdditiveModel.RATE, AdditiveModel.JUMP, AdditiveModel.parameter(0, AdditiveModel.DRIFT)
  };

  /** By parameter and then bin. */
  final double[][] weights = new double[PARAMETERS.length][BINS];

  /** Starts with most weight on flat series and small jumps, among which faint changes show. */
  Population() {
    for (double[] own : weights) {
      Arrays.setAll(own, bin -> Math.pow(0.25, bin));
      normalise(own);
    }
  }

  private static void normalise(double[] own) {
    double total = Arrays.stream(own).sum();
    Arrays.setAll(own, bin -> own[bin] / total);
  }

  /** Returns a series' priors, with those that have bins under the common weights. */
  List<Prior> priors(AdditiveModel model) {
    List<Prior> priors =
        new ArrayList<>(IntStream.range(0, model.parameters()).mapToObj(model::prior).toList());
    for (int i = 0; i < PARAMETERS.length; i++) {
      if (priors.get(PARAMETERS[i]) instanceof Prior.Slab slab) {
        priors.set(PARAMETERS[i], new Prior.Reweighted(slab, weights[i]));
      }
    }
    return priors;
  }

  void update(List<Member> members, SplittableRandom random) {
    for (int i = 0; i < PARAMETERS.length; i++) {
      double[] counts = new double[BINS];
      for (Member member : members) {
        if (member.model.prior(PARAMETERS[i]) instanceof Prior.Reweighted prior) {
          counts[prior.bin(member.state.values.coordinates[PARAMETERS[i]])]++;
        }
      }
      Arrays.setAll(
          weights[i], bin -> Math.exp(Variates.logGamma(CONCENTRATION + counts[bin], random)));
      normalise(weights[i]);
    }
  }
}
