package org.dglmppm.facade;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.dglmppm.inference.Fit;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.posterior.ChangeRegions;
import org.dglmppm.report.Course;
import org.dglmppm.report.Design;
import org.dglmppm.report.Episodes;
import org.dglmppm.report.Report;

/** The tasks that say what a fit found. Each checks its options and returns the work to run. */
final class ReportTasks {
  private ReportTasks() {}

  static Function<Monitor, Result> report(Request request) {
    Model model = request.model();
    Fields fields = request.options();
    int n = model.length();
    int p = model.state().dimension();
    Draws draws = request.draws(n);
    int most = request.drawsThatFit();
    Fit fit = request.fitOrRecursion();
    int smoothed = request.drawsToUse();
    int[] seasons = fields.integers("seasons", 0, p - 1);
    int cycle = fields.integer("cycle", 1, 1, n);
    double leastOutlier = fields.number("min_outlier_prob", 0.5, 0, 1);
    double leastEpisode = fields.number("min_episode_prob", 0.5, 0, 1);
    Report.Options options =
        new Report.Options(
            request.level("level", 0.95),
            fields.number("min_prob", 0.5, 0, 1),
            fields.has("min_size") ? fields.number("min_size", 0, 0, Double.MAX_VALUE) : Double.NaN,
            wanted(fields, n));
    return monitor -> {
      Course course = fit.course(smoothed, monitor);
      Design design = new Design(model, course, seasons, cycle);
      Report report =
          new Report(
              model,
              design,
              course,
              new ChangeRegions(draws, n, most, Report.blindSites(model)),
              options,
              monitor);
      double[] outliers = course.outliers(leastOutlier);
      for (int at = 0; at < outliers.length; at += Course.OUTLIER_COLUMNS.size()) {
        outliers[at + 2] /= Weights.ofMean(model, (int) outliers[at] - 1);
      }
      return new Result()
          .with("changes", Report.CHANGE_COLUMNS, report.changes())
          .with("movements", Report.MOVEMENT_COLUMNS, report.movements())
          .with(
              "episodes",
              Episodes.COLUMNS,
              new Episodes(model, design, course).find(options.level(), leastEpisode, monitor))
          .with("outliers", Course.OUTLIER_COLUMNS, outliers);
    };
  }

  private static List<ChangeRegions.Region> wanted(Fields fields, int n) {
    int[] lower = fields.integers("lower", 1, n - 1);
    int[] upper = fields.integers("upper", 1, n - 1);
    Require.that(
        lower.length == upper.length
            && IntStream.range(0, lower.length)
                .allMatch(i -> lower[i] <= upper[i] && (i == 0 || upper[i - 1] < lower[i])),
        "lower and upper must be the limits of intervals that do not overlap");
    return IntStream.range(0, lower.length)
        .mapToObj(i -> new ChangeRegions.Region(lower[i], upper[i]))
        .toList();
  }

  /** Returns each draw's outliers and parameters, and each row's mean Normal noise variance. */
  static Function<Monitor, Result> parts(Request request) {
    Fit fit = request.fit(request.model().length());
    return monitor -> {
      Fit.Parts parts = fit.parts();
      return new Result()
          .with("parts", parts.columns(), parts.table())
          .with("noise", parts.noise());
    };
  }
}
