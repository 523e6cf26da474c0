package org.dglmppm.additive.mcmc.moves.labels;

import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.moves.Tuning;
import org.dglmppm.additive.mcmc.proposal.ModeMixtureProposal;
import org.dglmppm.additive.mcmc.proposal.RateLaw;
import org.dglmppm.additive.mcmc.proposal.RunLengths;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.View;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;

/**
 * An independence sampler for all of the level's jumps, with the parameters that compete with them.
 */
public final class ModeJump implements Move {
  /** A try costs at most one pass of the filter, a small part of an iteration. */
  private static final int TRIES = 4;

  /**
   * The number of jumps is what mixes slowest, so only this share of the proposals that keep it are
   * weighed. The rule holds both ways, which keeps the balance.
   */
  private static final double SAME_COUNT_SHARE = 0.25;

  private final View view;
  private final Supplier<Tuning> tuning;
  private final ChainState state;
  private final AdditiveModel model;
  private final SplittableRandom random;

  /** Null where the modes themselves propose the rate and the regularity. */
  private final RateLaw rates;

  /** That of the last proposal to be weighed in full. */
  private double logProposal;

  public ModeJump(MoveContext context) {
    view = context.view();
    random = context.random();
    tuning = context.tuning();
    state = view.state;
    model = state.model;
    rates = RateLaw.applies(model) ? new RateLaw(model, state.values) : null;
  }

  @Override
  public void apply(Metropolis rule) {
    ModeMixtureProposal modes = tuning.get().modes().orElseThrow();
    int[] jumps = levelJumps();
    double[] typical = state.typicalCoordinates();
    double logWeight = Double.NaN;
    for (int i = 0; i < TRIES; i++) {
      ModeMixtureProposal.Sketch sketch = modes.sketch(random);
      if (sketch.jumps().length == jumps.length && random.nextDouble() > SAME_COUNT_SHARE) {
        continue;
      }
      if (Double.isNaN(logWeight)) {
        fitRates(state.values);
        logWeight = logPrior(state.values, modes) - modes.logDensity(typical, jumps);
      }
      if (!(logWeight < Double.POSITIVE_INFINITY)) {
        return;
      }
      double before = logWeight + view.logLikelihood(state.values);
      double[] coordinates = modes.complete(sketch, typical, random);
      Values moved = state.valuesAt(coordinates);
      replace(jumps, sketch.jumps());
      fitRates(moved);
      moved = rates == null ? moved : rates.draw(moved, random);
      double prior = logPrior(moved, modes);
      double logLikelihood = prior > Double.NEGATIVE_INFINITY ? view.logLikelihood(moved) : 0;
      double gain = prior + logLikelihood - before;
      // Most rejections are already certain by one mode's density, and spare all the others'.
      if (rule.accepts(
          gain - modes.logOwnDensity(coordinates, sketch),
          () -> {
            logProposal = modes.logDensity(coordinates, sketch.jumps());
            return gain - logProposal;
          })) {
        state.values = moved;
        jumps = sketch.jumps();
        logWeight = prior - logProposal;
      } else {
        replace(sketch.jumps(), jumps);
      }
    }
  }

  private void fitRates(Values values) {
    if (rates != null) {
      rates.fit(model.steps.ofAll(state.labels.breaks()), values);
    }
  }

  /** Returns the log prior of all that is proposed, less the log density of {@link #rates}. */
  private double logPrior(Values values, ModeMixtureProposal modes) {
    double total = new LabelPrior(model, values).logJumps(state.labels);
    for (int j : modes.parameters) {
      total += model.prior(j).logDensity(values.coordinates[j]);
    }
    return rates == null ? total : total - rates.logOverPrior(values);
  }

  /** Returns the level's jumps as {@link RunLengths} codes them. */
  private int[] levelJumps() {
    int[] codes = new int[state.labels.count(0)];
    int next = codes.length;
    for (int site : state.labels.breaks()) {
      if (state.labels.tracks[0][site] != 0) {
        codes[--next] = (site << 3) + state.labels.tracks[0][site];
      }
    }
    return codes;
  }

  private void replace(int[] removed, int[] added) {
    for (int code : removed) {
      state.labels.set(0, code >> 3, 0);
    }
    for (int code : added) {
      state.labels.set(0, code >> 3, code & 7);
    }
  }
}
