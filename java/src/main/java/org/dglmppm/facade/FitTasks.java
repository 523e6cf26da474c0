package org.dglmppm.facade;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.dglmppm.exact.ClassicPosterior;
import org.dglmppm.mcmc.Chains;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.Cohesion;
import org.dglmppm.posterior.ChangeRegions;
import org.dglmppm.posterior.Relevance;
import org.dglmppm.posterior.StateDraws;
import org.dglmppm.posterior.StateSummary;

/** The tasks that make a fit or read one. Each checks its options and returns the work to run. */
final class FitTasks {
  /** The classic model's states are exact while smoothing every block takes this many steps. */
  private static final double EXACT_STATE_STEPS = 2.5e7;

  private FitTasks() {}

  static Function<Monitor, Result> fit(Request request) {
    Model model = request.model();
    Fields options = request.options();
    int n = model.length();
    ModelReader.checkPartitions(model.cohesion(), n);
    Chains chains =
        new Chains(
            options.integer("chains", 4, 1, Limits.CHAINS),
            options.integer("iter", 1000, 1, Limits.ITERATIONS),
            options.integer("warmup", 500, 0, Limits.ITERATIONS),
            options.integer("thin", 1, 1, Limits.ITERATIONS),
            request.seed(),
            request.threads(),
            options.choice("sampler", "auto", "gibbs").equals("gibbs"));
    double count = (double) chains.chains() * chains.kept();
    Require.that(
        count >= 1 && count <= Limits.DRAWS,
        "chains * iter / thin must give 1 to %d draws",
        Limits.DRAWS);
    double perRow = 16.0 * model.newFilter().size() + 90;
    Require.that(
        (double) n * model.newFilter().size() < Integer.MAX_VALUE,
        "too many rows for this many coefficients");
    Require.heap(
        perRow * n * Math.min(chains.threads(), chains.chains())
            + 16.0 * model.series().x().length
            + 110 * count,
        "this fit",
        "use fewer cores or draws");
    return monitor -> {
      Result result = new Result();
      Draws draws;
      if (ClassicPosterior.applies(model) && !chains.gibbs()) {
        ClassicPosterior exact = new ClassicPosterior(model, monitor);
        draws = exact.sample((int) count, Variates.stream(chains.seed(), 0));
        result
            .with("change_prob", exact.changeProbabilities())
            .with("log_evidence", exact.logEvidence());
      } else {
        draws = chains.sample(model, monitor);
        result.with("change_prob", draws.changeProbabilities(n));
      }
      result.partitions = draws.partitions();
      return result.with("draws", Draws.COLUMNS, draws.table());
    };
  }

  static Function<Monitor, Result> states(Request request) {
    Model model = request.model();
    Draws draws = request.draws(model.length());
    int most = request.drawsToUse();
    boolean exact = request.options().flag("exact", false);
    boolean smoothed = request.options().choice("type", "smoothed", "filtered").equals("smoothed");
    double coefficientLevel = request.level("coefficient_level", 0.95);
    double responseLevel = request.level("response_level", 0.95);
    double steps = Math.pow(model.length(), 3) / 6 * Math.pow(model.state().dimension(), 2);
    return monitor -> {
      List<Scenario> scenarios =
          exact && steps <= EXACT_STATE_STEPS
              ? new ClassicPosterior(model, monitor)
                  .blocks().stream().filter(block -> block.weight() > 1e-16).toList()
              : Scenario.of(draws, model.length(), most);
      return new Result()
          .with(
              "states",
              StateSummary.COLUMNS,
              new StateSummary(model, scenarios, smoothed, monitor)
                  .summarize(coefficientLevel, responseLevel));
    };
  }

  static Function<Monitor, Result> stateDraws(Request request) {
    Draws draws = request.selectedDraws();
    SplittableRandom random = Variates.stream(request.seed(), -3);
    return monitor ->
        new Result()
            .with("state_draws", StateDraws.sample(request.model(), draws, random, monitor));
  }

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
    boolean exact = request.options().flag("exact", false);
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
