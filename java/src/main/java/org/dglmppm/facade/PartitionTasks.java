package org.dglmppm.facade;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.exact.ClassicPosterior;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Special;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.posterior.ChangeRegions;
import org.dglmppm.posterior.Relevance;

/** The tasks about partitions alone. Each checks its options and returns the work to run. */
final class PartitionTasks {
  private PartitionTasks() {}

  static Function<Monitor, Result> breaks(Request request) {
    int n = request.model().length();
    Draws draws = request.selectedDraws();
    double total =
        IntStream.range(0, draws.count())
            .mapToDouble(i -> draws.table()[i * Draws.COLUMNS.size()] - 1)
            .sum();
    Require.heap(24 * total, "the list of breaks", "use fewer draws");
    return monitor -> {
      DoubleStream.Builder all = DoubleStream.builder();
      draws.visit(n, draws.count(), (sites, draw) -> Arrays.stream(sites).forEach(all::add));
      return new Result().with("breaks", all.build().toArray());
    };
  }

  static Function<Monitor, Result> relevance(Request request) {
    Model model = request.model();
    Draws draws = request.draws(model.length());
    int most = request.drawsToUse();
    boolean exact = request.exact();
    double least = request.options().number("min_prob", 0, 0, 1);
    return monitor -> {
      List<Scenario> scenarios =
          exact
              ? new ClassicPosterior(model, monitor).blocks()
              : Scenario.of(draws, model.length(), most);
      return new Result()
          .with("relevance", Relevance.COLUMNS, Relevance.of(scenarios, least, monitor));
    };
  }

  static Function<Monitor, Result> changes(Request request) {
    int n = request.model().length();
    Draws draws = request.draws(n);
    int most = request.drawsToUse();
    if (request.options().has("lower")) {
      int[] lowers = request.options().integers("lower", 1, n - 1);
      int[] uppers = request.options().integers("upper", 1, n - 1);
      Require.that(lowers.length == uppers.length, "lower and upper must be equally long");
      return monitor ->
          new Result()
              .with(
                  "changes",
                  ChangeRegions.COLUMNS,
                  new ChangeRegions(draws, n, most).describe(lowers, uppers));
    }
    double level = request.level("level", 0.95);
    double least = request.options().number("min_prob", 0.5, 0, 1);
    return monitor ->
        new Result()
            .with(
                "changes",
                ChangeRegions.COLUMNS,
                new ChangeRegions(draws, n, most).find(level, least, monitor));
  }

  static Function<Monitor, Result> priorChanges(Request request) {
    Cohesion cohesion = request.model().cohesion();
    int n = request.model().length();
    ModelReader.checkPartitions(cohesion, n);
    if (request.isAdditive()) {
      return monitor ->
          new Result()
              .with("prior_changes", Renewal.countProbabilities(request.additive(), monitor));
    }
    return monitor -> {
      double[] logs = cohesion.logCountWeights(n, monitor);
      double total = Arrays.stream(logs).reduce(Double.NEGATIVE_INFINITY, Special::logAdd);
      double[] probabilities = new double[cohesion.knownCount() + logs.length];
      for (int count = 0; count < logs.length; count++) {
        probabilities[cohesion.knownCount() + count] = Math.exp(logs[count] - total);
      }
      return new Result().with("prior_changes", probabilities);
    };
  }
}
