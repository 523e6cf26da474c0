package org.dglmppm.facade;

import java.util.Arrays;
import java.util.Locale;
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

/**
 * The tasks about a fit's coefficients and rows. Each checks its options and returns the work to
 * run.
 */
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

  static Function<Monitor, Result> rowDraws(Request request) {
    Model model = request.model();
    int rows = model.series().length();
    Fit fit = request.fit(model.length());
    String name = request.options().choice("value", "posterior", "prior", "log_lik");
    Fit.RowValue value = Fit.RowValue.valueOf(name.toUpperCase(Locale.ROOT));
    int stored = request.stored().length / Draws.COLUMNS.size();
    int most = value == Fit.RowValue.PRIOR ? Limits.PARTICLES : stored;
    int count = request.options().integer("draws", stored, 1, most);
    Require.that((double) count * rows < Integer.MAX_VALUE, "too many draws for one array");
    Require.heap(8.0 * count * rows, "the draws by row", "use fewer draws");
    SplittableRandom random = Variates.stream(request.seed(), -3);
    return monitor -> {
      double[] table = fit.rowDraws(value, count, random, monitor);
      for (int i = 0; i < table.length && value != Fit.RowValue.LOG_LIK; i++) {
        table[i] /= Weights.ofResponse(model, i % rows);
      }
      return new Result().with("row_draws", table);
    };
  }
}
