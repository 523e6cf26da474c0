package org.dglmppm.facade;

import java.util.List;
import java.util.function.Function;
import org.dglmppm.additive.sequential.AdditiveEvidence;
import org.dglmppm.additive.sequential.Learning;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.sequential.Evidence;

/** The task that estimates a marginal likelihood. It checks its options and returns the work. */
final class EvidenceTask {
  /** Fewer draws are a poor guide to where the parameters lie, and fresh ones are made. */
  private static final int LEAST_DRAWS = 100;

  private EvidenceTask() {}

  static Function<Monitor, Result> evidence(Request request) {
    Model model = request.model();
    ModelReader.checkPartitions(model.cohesion(), model.length());
    request.checkNoiseFits(model.length());
    int threads = request.threads();
    int runs = request.options().integer("runs", 8, 2, Limits.CHAINS);
    int particles = request.particles("particles", 4000, 100, 3 * Math.min(threads, runs));
    long seed = request.seed();
    if (!request.isAdditive()) {
      return monitor -> result(Evidence.of(model, particles, runs, seed, threads, monitor));
    }
    AdditiveDraws given =
        request.stored().length > 0 ? request.additiveDraws(model.length()) : null;
    return monitor -> {
      AdditiveDraws fit =
          given != null && given.count() >= LEAST_DRAWS
              ? given
              : Learning.pilot(request.additive(), seed, threads, monitor);
      return result(AdditiveEvidence.of(fit, particles, runs, seed, threads, monitor));
    };
  }

  private static Result result(Evidence evidence) {
    return new Result()
        .with("evidence", List.of("estimate", "se"), evidence.estimate(), evidence.standardError());
  }
}
