package org.dglmppm.facade;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.dglmppm.additive.AdditiveInference;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.shared.JointChain;
import org.dglmppm.additive.shared.SharedTally;
import org.dglmppm.mcmc.Mixing;
import org.dglmppm.model.Draws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.partition.PartitionCodec;
import org.dglmppm.posterior.ChangeRegions;

/** The tasks on several series. Each checks its options and returns the work to run. */
final class SharedTasks {
  private static final int MOST_TIMES = 100_000;

  private SharedTasks() {}

  /** Holds one series for a joint chain. */
  static Function<Monitor, Result> member(Request request) {
    request.checkFits();
    AdditiveModel model =
        request.inference() instanceof AdditiveInference one ? one.additive() : null;
    Require.that(
        model != null && model.hasLevelJumps(),
        "to share changes, a series needs the additive model and a level that can break");
    int[] places = request.options().integers("places", 0, MOST_TIMES - 1);
    Require.that(places.length == model.steps.count(), "places must have one time for each step");
    Result result = new Result();
    result.member = new JointChain.Series(model, places, request.seed());
    return monitor -> result;
  }

  static Function<Monitor, Result> chain(List<Result> members, Fields options) {
    Require.that(
        members.size() > 1 && members.stream().allMatch(one -> one.member != null),
        "a joint chain needs at least 2 jobs of the task \"member\"");
    List<JointChain.Series> series = members.stream().map(one -> one.member).toList();
    int iterations = options.integer("iter", 250, 1, Limits.ITERATIONS);
    JointChain.Plan plan =
        new JointChain.Plan(
            options.integer("chain", 0, 0, Limits.CHAINS),
            iterations,
            options.integer("warmup", 120, 0, Limits.ITERATIONS),
            options.integer("thin", 1, 1, iterations),
            options.integer("seed", 1, Integer.MIN_VALUE, Integer.MAX_VALUE),
            options.integer("threads", 1, 1, Limits.CHAINS),
            options.flag("common_noise", true));
    Require.heap(
        series.stream().mapToDouble(one -> JointChain.bytes(one.model())).sum(),
        "a joint chain",
        "use fewer series");
    return monitor -> {
      SharedTally tally = JointChain.sample(series, plan, monitor);
      return new Result()
          .with("draws", SharedTally.DRAW_COLUMNS, tally.draws())
          .with("changes", SharedTally.CHANGE_COLUMNS, tally.changes())
          .with("members", SharedTally.MEMBER_COLUMNS, tally.members())
          .with("chances", tally.chances());
    };
  }

  /** Takes the tables of all chains end to end, with their draws numbered throughout. */
  static Function<Monitor, Result> summary(Fields options, double[] table, double[] changes) {
    int width = SharedTally.DRAW_COLUMNS.size();
    int count = table.length / width;
    Require.that(count > 0 && table.length % width == 0, "draws must be those of joint chains");
    int chains = options.integer("chains", 1, 1, count);
    int times = options.integer("times", 0, 2, MOST_TIMES);
    double level = options.number("level", 0.95, 0, 1 - 1e-6);
    double least = options.number("min_prob", 0.5, 0, 1);
    Draws draws = asPartitions(changes, count, times);
    return monitor -> {
      List<Mixing> mixing = new ArrayList<>();
      for (int column = 0; column < width; column++) {
        int at = column;
        double[] values = new double[count];
        Arrays.setAll(values, draw -> table[draw * width + at]);
        mixing.add(Mixing.of(values, chains));
      }
      ChangeRegions regions = new ChangeRegions(draws, times, count);
      return new Result()
          .with(
              "changes",
              ChangeRegions.COLUMNS,
              regions.describe(regions.separate(level, least, monitor)))
          .withColumns(
              "checks",
              SharedTally.DRAW_COLUMNS,
              mixing,
              List.of(Mixing::rhat, Mixing::effectiveSize));
    };
  }

  private static Draws asPartitions(double[] changes, int count, int times) {
    int width = SharedTally.CHANGE_COLUMNS.size();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int row = 0;
    for (int draw = 0; draw < count; draw++) {
      IntStream.Builder gaps = IntStream.builder();
      for (double last = 0; row + width <= changes.length && changes[row] == draw; row += width) {
        Require.that(changes[row + 1] > last && changes[row + 1] < times, "a gap is out of place");
        last = changes[row + 1];
        gaps.add((int) last);
      }
      bytes.writeBytes(PartitionCodec.encode(gaps.build().toArray(), times));
    }
    Require.that(row == changes.length, "changes must be those of these draws, in order");
    return new Draws(new double[count * Draws.COLUMNS.size()], bytes.toByteArray());
  }
}
