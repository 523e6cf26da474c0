package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.additive.model.Response;
import org.dglmppm.numeric.Monitor;

/**
 * Finds a chain's first seasonal indices, by backfitting medians. From zeros, the edges and peaks
 * of a pattern would start as breaks and outliers in every cycle.
 */
final class StartingIndices {
  private static final int ROUNDS = 4;

  /** The level follows whatever lasts longer than this share of a cycle. */
  private static final double LEVEL_MEMORY = 0.25;

  private StartingIndices() {}

  static void find(Views views, Monitor monitor) {
    ChainState state = views.state;
    List<Phases> seasons = state.model.phases;
    List<Integer> shortestFirst =
        IntStream.range(0, seasons.size())
            .boxed()
            .sorted(Comparator.comparingDouble(season -> seasons.get(season).period))
            .toList();
    for (int season : shortestFirst) {
      double sd = state.model.scales.noise() / (LEVEL_MEMORY * seasons.get(season).period);
      int[][] rows = seasons.get(season).rowsByPhase();
      for (int round = 0; round < ROUNDS; round++) {
        monitor.check();
        views.whole.use(state.values.loosened(sd * sd));
        views.whole.sampler.mean(views.proposed);
        refit(state, season, rows, views.proposed);
      }
    }
  }

  private static void refit(ChainState state, int season, int[][] rows, double[] predictors) {
    Response response = state.model.response;
    double[] old = state.indices.cells[season];
    double[] pattern = new double[rows.length];
    Arrays.setAll(
        pattern,
        phase ->
            cautiousMedian(
                Arrays.stream(rows[phase])
                    .filter(response::isObserved)
                    .mapToDouble(t -> old[phase] + response.saturated(t) - predictors[t])
                    .sorted()
                    .toArray()));
    double mean = Arrays.stream(pattern).average().orElse(0);
    double[] changes = new double[old.length];
    Arrays.setAll(changes, cell -> pattern[cell % rows.length] - mean - old[cell]);
    state.indices.add(season, changes);
  }

  /** Returns the value nearest 0 that most of these reach, and at least two. */
  private static double cautiousMedian(double[] sorted) {
    return sorted.length < 2
        ? 0
        : Math.max(sorted[(sorted.length - 1) / 2], Math.min(sorted[sorted.length / 2], 0));
  }
}
