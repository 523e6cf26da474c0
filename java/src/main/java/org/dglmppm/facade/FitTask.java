package org.dglmppm.facade;

import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.dglmppm.inference.Inference;
import org.dglmppm.mcmc.Mixing;
import org.dglmppm.mcmc.MoveCounts;
import org.dglmppm.mcmc.Schedule;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;

/** The task that makes a fit. It checks its options and returns the work to run. */
final class FitTask {
  /** With the most iterations, more doublings would overflow an int. */
  private static final int MOST_DOUBLINGS = 10;

  private static final int BYTES_PER_DRAW = 130;

  private FitTask() {}

  static Function<Monitor, Result> fit(Request request) {
    Fields options = request.options();
    request.checkFits();
    Schedule schedule =
        new Schedule(
            options.integer("chains", 4, 1, Limits.CHAINS),
            options.integer("iter", 1000, 1, Limits.ITERATIONS),
            options.integer("warmup", 500, 0, Limits.ITERATIONS),
            options.integer("thin", 1, 1, Limits.ITERATIONS),
            request.seed(),
            request.threads(),
            options.integer("doublings", 0, 0, MOST_DOUBLINGS),
            options.flag("stop_early", false));
    Inference.Sampler sampler =
        new Inference.Sampler(
            options.choice("sampler", "auto", "gibbs").equals("gibbs"),
            options.words("without"),
            sharedOdds(request));
    checkSize(request, schedule, request.inference().checkSampler(schedule, sampler));
    return monitor -> result(request.inference().sample(schedule, sampler, monitor));
  }

  private static double[] sharedOdds(Request request) {
    Fields options = request.options();
    double[] odds =
        options.has("shared_odds")
            ? options.numbers("shared_odds", request.model().length())
            : new double[0];
    Require.that(DoubleStream.of(odds).allMatch(x -> x >= 0), "shared_odds must not be negative");
    return odds;
  }

  private static void checkSize(Request request, Schedule schedule, double samplerBytes) {
    Model model = request.model();
    double count = (double) schedule.chains() * schedule.kept();
    Require.that(
        count >= 1 && count <= Limits.DRAWS,
        "chains * iter / thin must give 1 to %d draws",
        Limits.DRAWS);
    Require.that(
        (long) schedule.iterations() << schedule.doublings() <= Limits.ITERATIONS,
        "iter must stay within %d when doubled",
        Limits.ITERATIONS);
    double design = model.series().length() * designBytesPerRow(model.state().dimension());
    Require.heap(
        samplerBytes + design + BYTES_PER_DRAW * schedule.drawsHeld(),
        "this fit",
        "use fewer chains, cores or draws");
  }

  static double designBytesPerRow(int coefficients) {
    return coefficients == 1 ? 0 : 16.0 * coefficients;
  }

  private static Result result(Inference.Sample sample) {
    int shown = Draws.COLUMNS.size();
    Result result = new Result();
    result.partitions = sample.draws().partitions();
    result
        .with("change_prob", sample.changeProbabilities())
        .with("draws", Draws.COLUMNS, sample.draws().table())
        .with(
            "mixing",
            List.of("rhat", "ess"),
            sample.mixing().stream()
                .limit(shown)
                .flatMapToDouble(one -> DoubleStream.of(one.rhat(), one.effectiveSize()))
                .toArray());
    Schedule.Run run = sample.run();
    if (run == null) {
      return result.with("log_evidence", sample.logEvidence());
    }
    result
        .with("run", List.of("iter", "thin"), run.length(), run.spacing())
        .with("run_length", run.length())
        .with("warmup", run.warmup());
    result.withColumns(
        "checks", run.monitored(), run.mixing(), List.of(Mixing::rhat, Mixing::effectiveSize));
    List<MoveCounts> moves = run.moves();
    return moves.isEmpty()
        ? result
        : result.withColumns(
            "moves",
            moves.stream().map(MoveCounts::name).toList(),
            moves,
            List.of(
                MoveCounts::runs, MoveCounts::tries, MoveCounts::acceptances, MoveCounts::seconds));
  }
}
