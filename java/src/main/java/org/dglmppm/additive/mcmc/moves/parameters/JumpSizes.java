package org.dglmppm.additive.mcmc.moves.parameters;

import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.additive.model.Transition;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Fast;

/**
 * Updates the typical size of jumps given the path, with their classes summed out, and then redraws
 * the classes. Given the classes it could never decide between "3 is typical and 100 is rare" and
 * the reverse.
 */
public final class JumpSizes implements Move {
  /** With one try, the size of many jumps would be the slowest parameter of a long series. */
  private static final int TRIES = 2;

  /** A class this far below the likeliest, in logs, is lost in rounding. */
  private static final double NEGLIGIBLE = -37;

  private final MoveContext context;
  private final ChainState state;
  private final AdditiveModel model;
  private final List<Component> terms;
  private final SplittableRandom random;
  private final double[] shock;
  private final double[] exponents = new double[SizeMixture.LEVEL.classes() + 1];
  private final double[] odds = new double[exponents.length];

  // For the term at hand and each class: the log density at its mean, and each position's
  // precision.
  private final double[] heights = new double[exponents.length];
  private final double[] means = new double[exponents.length];
  private final double[][] precisions;

  public JumpSizes(MoveContext context) {
    this.context = context;
    state = context.state();
    random = context.random();
    model = state.model;
    terms = model.layout.terms();
    shock = new double[model.layout.dimension()];
    precisions = new double[exponents.length][shock.length];
  }

  @Override
  public void apply(Metropolis rule) {
    int[] sites = state.labels.breaks();
    update(AdditiveModel.JUMP, sites, rule);
    update(AdditiveModel.SLOPE_JUMP, sites, rule);
  }

  private void update(int parameter, int[] sites, Metropolis rule) {
    if (!model.prior(parameter).isSampled()) {
      return;
    }
    Values start = state.values;
    double current = logTarget(parameter, sites, start);
    for (int i = 0; i < TRIES; i++) {
      current = context.step(parameter, current, moved -> logTarget(parameter, sites, moved), rule);
    }
    if (state.values != start) {
      visit(parameter, sites, state.values, true);
    }
  }

  /** Small jumps lower the rate of breaks, so their size bears on the partition too. */
  private double logTarget(int parameter, int[] sites, Values values) {
    double total = 0;
    if (parameter == AdditiveModel.JUMP && model.scales.plainJump() > 0) {
      total =
          new Renewal(model, values).logPartition(model.steps.ofAll(sites), model.steps.count());
    }
    return total + visit(parameter, sites, values, false);
  }

  /** Returns the log density of the jumps that the parameter governs, and may redraw classes. */
  private double visit(int parameter, int[] sites, Values values, boolean redraws) {
    double total = 0;
    for (int track = 0; track < terms.size(); track++) {
      Component term = terms.get(track);
      if (term.jumpScale() != parameter || state.labels.count(track) == 0) {
        continue;
      }
      Transition prepared = null;
      for (int site : sites) {
        if (state.labels.tracks[track][site] != 0) {
          if (values.into(site) != prepared) {
            prepared = values.into(site);
            prepare(term, values, prepared);
          }
          values.shocks(state.path, site, term, shock);
          total += weighClasses(term);
          if (redraws) {
            state.labels.set(track, site, pickClass(term.jumpSizes().classes()));
          }
        }
      }
    }
    return total;
  }

  private void prepare(Component term, Values values, Transition step) {
    SizeMixture mixture = term.jumpSizes();
    for (int size = 1; size <= mixture.classes(); size++) {
      double jump = values.jumpVariance(term, size);
      means[size] = values.jumpMean(term, size);
      heights[size] = mixture.logProbability(size);
      for (int j = term.from(); j < term.to(); j++) {
        precisions[size][j] = 1 / (jump + step.noise[j]);
        heights[size] += 0.5 * Fast.log(precisions[size][j]);
      }
    }
  }

  /** Leaves the running sums of the classes' weights in {@code odds}. */
  private double weighClasses(Component term) {
    int classes = term.jumpSizes().classes();
    double highest = Double.NEGATIVE_INFINITY;
    for (int size = 1; size <= classes; size++) {
      double exponent = heights[size];
      for (int j = term.from(); j < term.to(); j++) {
        double gap = shock[j] - means[size];
        exponent -= 0.5 * gap * precisions[size][j] * gap;
      }
      exponents[size] = exponent;
      highest = exponent > highest ? exponent : highest;
    }
    for (int size = 1; size <= classes; size++) {
      double below = exponents[size] - highest;
      odds[size] = odds[size - 1] + (below > NEGLIGIBLE ? Fast.exp(below) : 0);
    }
    return highest + Fast.log(odds[classes]);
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
