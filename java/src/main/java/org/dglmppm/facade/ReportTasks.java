package org.dglmppm.facade;

import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.posterior.ChangeRegions;
import org.dglmppm.report.AdditiveCourse;
import org.dglmppm.report.Course;
import org.dglmppm.report.Design;
import org.dglmppm.report.Report;
import org.dglmppm.report.SmoothedCourse;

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
    AdditiveDraws fit = request.isAdditive() && !request.exact() ? request.additiveDraws(n) : null;
    Function<Monitor, List<Scenario>> scenarios =
        fit == null ? StateTasks.scenarios(request) : null;
    int[] seasons = fields.integers("seasons", 0, p - 1);
    int cycle = fields.integer("cycle", 1, 1, n);
    double leastOutlier = fields.number("min_outlier_prob", 0.5, 0, 1);
    Report.Options options =
        new Report.Options(
            request.level("level", 0.95),
            fields.number("min_prob", 0.5, 0, 1),
            fields.has("min_size")
                ? fields.number("min_size", 0, 0, Double.MAX_VALUE)
                : Double.NaN);
    return monitor -> {
      AdditiveCourse additive = fit == null ? null : new AdditiveCourse(fit);
      Course course =
          fit == null ? new SmoothedCourse(model, scenarios.apply(monitor), monitor) : additive;
      Design design = new Design(model, seasons, cycle);
      Report report =
          new Report(model, design, course, new ChangeRegions(draws, n, most), options, monitor);
      double[] outliers = fit == null ? new double[0] : additive.outliers(leastOutlier);
      for (int at = 0; at < outliers.length; at += AdditiveCourse.OUTLIER_COLUMNS.size()) {
        outliers[at + 2] /= Weights.ofMean(model, (int) outliers[at] - 1);
      }
      return new Result()
          .with("changes", Report.CHANGE_COLUMNS, report.changes())
          .with("movements", Report.MOVEMENT_COLUMNS, report.movements())
          .with("outliers", AdditiveCourse.OUTLIER_COLUMNS, outliers);
    };
  }

  /** Returns each draw's outliers and parameters, and each row's mean Normal noise variance. */
  static Function<Monitor, Result> parts(Request request) {
    Require.that(request.isAdditive(), "only an additive model has parts");
    AdditiveDraws fit = request.additiveDraws(request.model().length());
    AdditiveModel model = fit.model;
    List<String> columns =
        IntStream.rangeClosed(0, model.parameters())
            .mapToObj(i -> i == 0 ? "outlier_count" : AdditiveReader.name(i - 1))
            .toList();
    return monitor -> {
      DoubleStream.Builder table = DoubleStream.builder();
      fit.visit(
          number -> true,
          null,
          (draw, number) -> {
            table.add(draw.outliers().length);
            for (int i = 0; i < model.parameters(); i++) {
              table.add(i == AdditiveModel.JUMP ? draw.values().jump() : draw.values().get(i));
            }
          });
      return new Result()
          .with("parts", columns, table.build().toArray())
          .with("noise", fit.means().noise());
    };
  }
}
