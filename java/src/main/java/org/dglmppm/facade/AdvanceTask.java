package org.dglmppm.facade;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.dglmppm.data.Series;
import org.dglmppm.data.Steps;
import org.dglmppm.inference.Alarms;
import org.dglmppm.inference.OnlineModel;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.posterior.OneStep;

/** The task that takes rows into an online state. It checks its options, and is the work to run. */
final class AdvanceTask implements Function<Monitor, Result> {
  private static final List<String> TRACE_COLUMNS =
      List.of("mean", "lower", "upper", "recent_change", "outlier_prob");

  private static final List<String> DIRECTIONS = List.of("down", "both", "up");

  private final Request request;
  private final Model model;
  private final int particles;
  private final long seed;
  private final int lookBack;
  private final double level;

  /** 0 for no alarms. */
  private final double falseAlarms;

  private final int direction;
  private final double[] state;
  private final double[] storedAlarms;

  AdvanceTask(Request request) {
    this.request = request;
    model = request.model();
    Fields options = request.options();
    particles = request.particles("particles", 2000, 100, 9);
    seed = request.seed();
    lookBack = options.integer("trace", 0, 1, Integer.MAX_VALUE);
    level = request.level("level", 0.95);
    falseAlarms =
        options.has("false_alarms") ? options.number("false_alarms", 0, 1e-12, 1 - 1e-12) : 0;
    direction = DIRECTIONS.indexOf(options.choice("direction", "up", "down", "both")) - 1;
    double[] stored = request.stored();
    int length = stored.length - options.integer("alarms_length", 0, 0, stored.length);
    state = Arrays.copyOf(stored, length);
    storedAlarms = Arrays.copyOfRange(stored, length, stored.length);
    Require.that(lookBack == 0 || state.length > 0, "trace needs a stored state");
    request.inference().checkFits(model.length());
  }

  @Override
  public Result apply(Monitor monitor) {
    Steps steps = model.series().steps();
    int n = model.series().length();
    OnlineModel online = request.inference().online(state, particles, seed, monitor);
    Optional<Alarms> alarms = openAlarms(monitor);
    double[] fitted = online.fitted();
    double[] means = Arrays.copyOf(fitted, n);
    double[] scores = new double[n];
    Arrays.fill(scores, Double.NaN);
    DoubleStream.Builder trace = DoubleStream.builder();
    DoubleStream.Builder judged = DoubleStream.builder();
    int firstRecent = Math.max(0, n - OnlineModel.REMEMBERED);
    monitor.expect(n - fitted.length);
    for (int step = steps.of(fitted.length); step < steps.count(); step++) {
      OneStep.putScore(model.series(), step, online.advance(step), scores, 1);
      if (alarms.isPresent()) {
        Arrays.stream(alarms.get().advance(step, online)).forEach(judged::add);
      }
      int last = steps.first(step + 1) - 1;
      for (int row = steps.first(step); row <= last; row++) {
        means[row] = row < firstRecent ? 0 : online.expected(row, last - row);
        if (lookBack > 0) {
          traceRow(online, row, last - row).forEach(trace::add);
        }
        monitor.advance(1);
      }
    }
    Arrays.setAll(means, row -> means[row] / Weights.ofMean(model, row));
    return new Result()
        .with("log_score", scores)
        .with("state", online.store())
        .with("outlier_prob", online.outliers())
        .with("recent_mean", Arrays.copyOfRange(means, firstRecent, n))
        .with("trace", TRACE_COLUMNS, trace.build().toArray())
        .with("judged", Alarms.COLUMNS, judged.build().toArray())
        .with("alarms", alarms.map(Alarms::store).orElseGet(() -> firstAlarms(online, monitor)));
  }

  private double[] firstAlarms(OnlineModel online, Monitor monitor) {
    Function<Series, OnlineModel> starter =
        rows -> request.reader().apply(rows).online(new double[0], particles, seed, monitor);
    return falseAlarms == 0
        ? new double[0]
        : startAlarms(Alarms.firstBaseline(online, request.given(), starter, monitor));
  }

  private double[] startAlarms(double[] baseline) {
    return falseAlarms == 0 || baseline.length == 0
        ? new double[0]
        : Alarms.start(falseAlarms, direction, baseline);
  }

  /** The first stretch is not judged, and a state without alarms is its own first baseline. */
  private Optional<Alarms> openAlarms(Monitor monitor) {
    return Optional.of(storedAlarms.length > 0 ? storedAlarms : startAlarms(state))
        .filter(stored -> stored.length > 0)
        .map(stored -> new Alarms(stored, request.given(), request.reader(), monitor));
  }

  private DoubleStream traceRow(OnlineModel online, int row, int back) {
    double[] summary = Weights.restoreSummary(model, row, online.level(row, level), 0);
    // The first block of all began with no change.
    int oldest = Math.min(lookBack, online.steps() - 1);
    double change = online.ages().headMap(oldest + 1).values().stream().mapToDouble(p -> p).sum();
    double outlier = back < OnlineModel.REMEMBERED ? online.outliers()[back] : Double.NaN;
    return DoubleStream.of(summary[0], summary[2], summary[3], Math.min(1, change), outlier);
  }
}
