package org.dglmppm.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.model.Draws;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Parallel;
import org.dglmppm.numeric.Variates;

/**
 * How to run the chains of one fit.
 *
 * @param iterations per chain, after warm-up and before thinning
 * @param gibbs whether to use the paper's sampler instead of the default
 */
public record Chains(
    int chains, int iterations, int warmup, int thin, long seed, int threads, boolean gibbs) {
  /** Returns the draws kept from each chain. */
  public int kept() {
    return iterations / thin;
  }

  /** Samples the posterior. Each chain has its own stream, so threads do not affect the draws. */
  public Draws sample(Model model, Monitor monitor) {
    monitor.expect((long) chains * (warmup + iterations));
    return Draws.join(Parallel.map(chains, threads, monitor, chain -> run(model, chain, monitor)));
  }

  private Draws run(Model model, int chain, Monitor monitor) {
    SplittableRandom random = Variates.stream(seed, chain);
    Path path = Start.choose(model, random, monitor);
    Kernel kernel =
        gibbs ? new GibbsKernel(path, random) : new AdaptiveKernel(path, warmup, random);
    Draws.Builder draws = new Draws.Builder(kept());
    for (int iteration = 0; iteration < warmup + iterations; iteration++) {
      kernel.iterate(iteration);
      if (iteration >= warmup && (iteration - warmup + 1) % thin == 0) {
        draws.add(path.breaks, path.logLikelihood(), path.values());
      }
      monitor.advance(1);
    }
    return draws.build();
  }
}
