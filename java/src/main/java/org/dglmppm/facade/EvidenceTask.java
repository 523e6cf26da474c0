package org.dglmppm.facade;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.dglmppm.inference.Inference;
import org.dglmppm.model.Draws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.posterior.Evidence;

/** The task that estimates a marginal likelihood. It checks its options and returns the work. */
final class EvidenceTask {
  private EvidenceTask() {}

  static Function<Monitor, Result> evidence(Request request) {
    request.checkFits();
    int threads = request.threads();
    int runs = request.options().integer("runs", 8, 2, Limits.CHAINS);
    int particles = request.particles("particles", 4000, 100, 3 * Math.min(threads, runs));
    Inference.Effort effort = new Inference.Effort(particles, runs, request.seed(), threads);
    Optional<Draws> guide =
        request.stored().length > 0
            ? Optional.of(request.draws(request.model().length()))
            : Optional.empty();
    return monitor -> result(request.inference().evidence(guide, effort, monitor));
  }

  private static Result result(Evidence evidence) {
    return new Result()
        .with("evidence", List.of("estimate", "se"), evidence.estimate(), evidence.standardError());
  }
}
