package org.dglmppm.facade;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.dglmppm.additive.posterior.AdditivePaths;
import org.dglmppm.additive.posterior.AdditiveStates;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.exact.ClassicPosterior;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Readout;
import org.dglmppm.posterior.StateDraws;
import org.dglmppm.posterior.StateSummary;

/** The tasks about a fit's coefficients. Each checks its options and returns the work to run. */
final class StateTasks {
  /** The classic model's states are exact while smoothing every block takes this many steps. */
  private static final double EXACT_STATE_STEPS = 2.5e7;

  private StateTasks() {}

  static Function<Monitor, Result> states(Request request) {
    Model model = request.model();
    Function<Monitor, List<Scenario>> scenarios = request.isAdditive() ? null : scenarios(request);
    int most = request.isAdditive() ? request.drawsToUse() : 0;
    boolean smoothed = request.options().choice("type", "smoothed", "filtered").equals("smoothed");
    double outputLevel = request.level("coefficient_level", 0.95);
    double responseLevel = request.level("response_level", 0.95);
    Readout readout = readout(request);
    AdditiveDraws fit =
        request.isAdditive() && !request.exact() ? request.additiveDraws(model.length()) : null;
    return monitor -> {
      double[] table =
          fit != null
              ? new AdditiveStates(fit, readout, smoothed, most)
                  .summarize(outputLevel, responseLevel, monitor)
              : new StateSummary(model, readout, scenarios.apply(monitor), smoothed, monitor)
                  .summarize(outputLevel, responseLevel);
      int width = table.length / model.series().length();
      for (int t = 0; t < model.series().weights().length; t++) {
        Weights.restoreSummary(model, t, table, (t + 1) * width - StateSummary.COLUMNS.size());
      }
      return new Result().with("states", StateSummary.COLUMNS, table);
    };
  }

  /** Reads which terms of the posterior to smooth, for any model but the additive. */
  static Function<Monitor, List<Scenario>> scenarios(Request request) {
    Model model = request.model();
    Draws draws = request.draws(model.length());
    int most = request.drawsToUse();
    double steps =
        Math.pow(model.length(), 2)
            * model.series().length()
            / 6
            * Math.pow(model.state().dimension(), 2);
    boolean exact = request.exact() && steps <= EXACT_STATE_STEPS;
    return monitor ->
        exact
            ? new ClassicPosterior(model, monitor)
                .blocks().stream().filter(block -> block.weight() > 1e-16).toList()
            : Scenario.of(draws, model.length(), most);
  }

  private static Readout readout(Request request) {
    Model model = request.model();
    int p = model.state().dimension();
    if (!request.options().has("groups")) {
      return new Readout.Coefficients(p);
    }
    double[] groups = request.options().numbers("groups", p);
    Require.that(
        Arrays.stream(groups).allMatch(group -> group == (int) group && group >= 0 && group <= p),
        "groups must be whole numbers from 0 to %d",
        p);
    return new Readout.Parts(
        model.series(),
        Arrays.stream(groups).mapToInt(group -> (int) group).toArray(),
        request.options().numbers("typical", p),
        model.state().slope());
  }

  static Function<Monitor, Result> stateDraws(Request request) {
    SplittableRandom random = Variates.stream(request.seed(), -3);
    if (request.isAdditive()) {
      AdditiveDraws fit = request.additiveDraws(request.model().length());
      int[] selected = request.selection(fit.count());
      return monitor ->
          new Result().with("state_draws", AdditivePaths.sample(fit, selected, random, monitor));
    }
    Draws draws = request.selectedDraws();
    return monitor ->
        new Result()
            .with("state_draws", StateDraws.sample(request.model(), draws, random, monitor));
  }
}
