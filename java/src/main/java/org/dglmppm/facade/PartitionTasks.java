package org.dglmppm.facade;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.dglmppm.inference.Fit;
import org.dglmppm.model.Draws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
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
    Fit fit = request.fitOrRecursion();
    int most = request.drawsToUse();
    double least = request.options().number("min_prob", 0, 0, 1);
    return monitor ->
        new Result()
            .with(
                "relevance",
                Relevance.COLUMNS,
                Relevance.of(fit.partitions(most, monitor), least, monitor));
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
    ModelReader.checkPartitions(request.model().cohesion(), request.model().length());
    return monitor -> new Result().with("prior_changes", request.inference().priorChanges(monitor));
  }
}
