package org.dglmppm.facade;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.dglmppm.inference.Fit;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.Mixture;
import org.dglmppm.posterior.Readout;

/** The tasks about a fit's coefficients. Each checks its options and returns the work to run. */
final class StateTasks {
  private StateTasks() {}

  static Function<Monitor, Result> states(Request request) {
    Model model = request.model();
    Fit fit = request.fitOrRecursion();
    int most = request.drawsToUse();
    boolean smoothed = request.options().choice("type", "smoothed", "filtered").equals("smoothed");
    double outputLevel = request.level("coefficient_level", 0.95);
    double responseLevel = request.level("response_level", 0.95);
    Readout readout = readout(request);
    return monitor -> {
      double[] table = fit.states(readout, smoothed, most, outputLevel, responseLevel, monitor);
      int width = table.length / model.series().length();
      for (int t = 0; t < model.series().weights().length; t++) {
        Weights.restoreSummary(model, t, table, (t + 1) * width - Mixture.COLUMNS.size());
      }
      return new Result().with("states", Mixture.COLUMNS, table);
    };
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
    Fit fit = request.fit(request.model().length());
    int[] selected = request.selection(request.stored().length / Draws.COLUMNS.size());
    return monitor -> new Result().with("state_draws", fit.stateDraws(selected, random, monitor));
  }
}
