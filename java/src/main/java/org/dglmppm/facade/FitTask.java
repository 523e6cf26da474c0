package org.dglmppm.facade;

import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.dglmppm.additive.mcmc.AdditiveChains;
import org.dglmppm.exact.ClassicPosterior;
import org.dglmppm.mcmc.Chains;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Variates;
import org.dglmppm.run.Mixing;
import org.dglmppm.run.Schedule;
import org.dglmppm.run.Trace;

/** The task that makes a fit. It checks its options and returns the work to run. */
final class FitTask {
  /** With the most iterations, more doublings would overflow an int. */
  private static final int MOST_DOUBLINGS = 10;

  private FitTask() {}

  static Function<Monitor, Result> fit(Request request) {
    Model model = request.model();
    Fields options = request.options();
    ModelReader.checkPartitions(model.cohesion(), model.length());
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
    boolean gibbs = options.choice("sampler", "auto", "gibbs").equals("gibbs");
    Require.that(!gibbs || !request.isAdditive(), "the gibbs sampler needs evolution by discount");
    Require.that(
        !schedule.stopsEarly() || request.isAdditive(), "stop_early needs the additive model");
    request.checkNoiseFits(model.length());
    checkSize(request, schedule);
    return monitor -> {
      if (request.isAdditive()) {
        AdditiveChains chains = AdditiveChains.sample(request.additive(), schedule, monitor);
        return sampled(chains.draws().draws, chains.run(), model.length());
      }
      if (ClassicPosterior.applies(model) && !gibbs) {
        return solved(model, schedule, monitor);
      }
      Schedule.Run run = Chains.sample(model, schedule, gibbs, monitor);
      return sampled(Trace.join(run.traces(), 0), run, model.length());
    };
  }

  private static void checkSize(Request request, Schedule schedule) {
    Model model = request.model();
    double n = model.series().length();
    double count = (double) schedule.chains() * schedule.kept();
    Require.that(
        count >= 1 && count <= Limits.DRAWS,
        "chains * iter / thin must give 1 to %d draws",
        Limits.DRAWS);
    Require.that(
        (long) schedule.iterations() << schedule.doublings() <= Limits.ITERATIONS,
        "iter must stay within %d when doubled",
        Limits.ITERATIONS);
    int threads = Math.min(schedule.threads(), schedule.chains());
    int p = model.state().dimension();
    Require.that(
        request.isAdditive() || n * request.stateSize() < Integer.MAX_VALUE,
        "too many rows for this many coefficients");
    int alive = request.isAdditive() || schedule.doublings() > 0 ? schedule.chains() : threads;
    count *= schedule.isOpen() ? 2 : 1;
    double bytes = seriesBytes(n, p, alive, threads, request.isAdditive()) + 110 * count;
    bytes += request.isAdditive() ? 16 * count * (p + 1 + request.additive().sampled.length) : 0;
    Require.heap(bytes, "this fit", "use fewer chains, cores or draws");
  }

  /** Returns the memory that grows with the rows, while so many chains are alive and running. */
  static double seriesBytes(double rows, int p, int chains, int threads, boolean additive) {
    double design = p == 1 ? 0 : 16.0 * p;
    int d = p + 1;
    return rows
        * (design
            + (additive
                ? chains * (16.0 * d + 30) + threads * (32.0 * d + 146)
                : chains * (8.0 * p * (p + 3) + 90)));
  }

  private static Result sampled(Draws draws, Schedule.Run run, int n) {
    return result(draws, draws.changeProbabilities(n), run.mixing())
        .with("run", List.of("iter", "thin"), run.iterations(), run.thin())
        .with("run_length", run.length());
  }

  private static Result solved(Model model, Schedule schedule, Monitor monitor) {
    ClassicPosterior exact = new ClassicPosterior(model, monitor);
    Draws draws =
        exact.sample(schedule.chains() * schedule.kept(), Variates.stream(schedule.seed(), 0));
    return result(draws, exact.changeProbabilities(), Mixing.of(draws, schedule.chains()))
        .with("log_evidence", exact.logEvidence());
  }

  private static Result result(Draws draws, double[] changeProbabilities, List<Mixing> mixing) {
    Result result = new Result();
    result.partitions = draws.partitions();
    return result
        .with("change_prob", changeProbabilities)
        .with("draws", Draws.COLUMNS, draws.table())
        .with(
            "mixing",
            List.of("rhat", "ess"),
            mixing.stream()
                .flatMapToDouble(one -> DoubleStream.of(one.rhat(), one.effectiveSize()))
                .toArray());
  }
}
