package org.dglmppm.additive.mcmc;

import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.additive.model.Term;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;

/**
 * Updates the typical size of jumps given the path, with their classes summed out, and then redraws
 * the classes. Given the classes it could never decide between "3 is typical and 100 is rare" and
 * the reverse.
 */
final class JumpSizes {
  /** With one try, the size of many jumps would be the slowest parameter of a long series. */
  private static final int TRIES = 2;

  private final ChainState state;
  private final AdditiveModel model;
  private final List<Term> terms;
  private final SplittableRandom random;
  private final double[] shock;
  private final double[] exponents = new double[Ladder.LEVEL.classes() + 1];
  private final double[] odds = new double[exponents.length];

  JumpSizes(ChainState state, SplittableRandom random) {
    this.state = state;
    this.random = random;
    model = state.model;
    terms = model.layout.terms();
    shock = new double[model.layout.dimension()];
  }

  void run(int parameter, int[] sites, Archive archive) {
    Prior prior = model.prior(parameter);
    if (!prior.isSampled()) {
      return;
    }
    Values start = state.values;
    double current = logTarget(parameter, sites, start);
    for (int i = 0; i < TRIES; i++) {
      Archive.Step step = archive.propose(parameter, state.values.coordinates[parameter], random);
      Values moved = state.values.with(parameter, step.coordinate());
      double proposed = logTarget(parameter, sites, moved);
      if (Variates.logUniform(random) < proposed - current + step.logOdds()) {
        state.values = moved;
        current = proposed;
      }
    }
    if (state.values != start) {
      visit(parameter, sites, state.values, true);
    }
  }

  /** Small jumps lower the rate of breaks, so their size bears on the partition too. */
  private double logTarget(int parameter, int[] sites, Values values) {
    double total = model.prior(parameter).logDensity(values.coordinates[parameter]);
    if (parameter == AdditiveModel.JUMP && model.scales.plainJump() > 0) {
      total +=
          new Renewal(model, values).logPartition(model.steps.ofAll(sites), model.steps.count());
    }
    return total + visit(parameter, sites, values, false);
  }

  /** Returns the log density of the jumps that the parameter governs, and may redraw classes. */
  private double visit(int parameter, int[] sites, Values values, boolean redraws) {
    double total = 0;
    for (int site : sites) {
      for (int track = 0; track < terms.size(); track++) {
        Term term = terms.get(track);
        boolean governed = (term.kind() == Term.Kind.SLOPE) == (parameter != AdditiveModel.JUMP);
        if (governed && state.labels.tracks[track][site] != 0) {
          values.shocks(state.path, site, term, shock);
          total += weighClasses(term, values);
          if (redraws) {
            state.labels.set(track, site, pickClass(Ladder.of(term).classes()));
          }
        }
      }
    }
    return total;
  }

  /** Leaves the running sums of the classes' weights in {@code odds}. */
  private double weighClasses(Term term, Values values) {
    Ladder ladder = Ladder.of(term);
    double highest = Double.NEGATIVE_INFINITY;
    for (int size = 1; size <= ladder.classes(); size++) {
      double mean = values.jumpMean(term, size);
      double jump = values.jumpVariance(term, size);
      exponents[size] = ladder.logProbability(size);
      for (int j = term.from(); j < term.to(); j++) {
        double variance = jump + values.drift[j];
        double gap = shock[j] - mean;
        exponents[size] -= 0.5 * (Fast.log(variance) + gap * gap / variance);
      }
      highest = Math.max(highest, exponents[size]);
    }
    for (int size = 1; size <= ladder.classes(); size++) {
      odds[size] = odds[size - 1] + Fast.exp(Math.max(-600, exponents[size] - highest));
    }
    return highest + Fast.log(odds[ladder.classes()]);
  }

  private int pickClass(int classes) {
    double point = random.nextDouble() * odds[classes];
    int size = 1;
    while (size < classes && odds[size] <= point) {
      size++;
    }
    return size;
  }
}
