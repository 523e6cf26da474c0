package org.dglmppm.additive.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;

/** Proposes all of the level's jumps afresh, with the parameters that compete with them. */
final class ReadingMove {
  /** A try costs at most one pass of the filter, a small part of an iteration. */
  private static final int TRIES = 4;

  /**
   * The number of jumps is what mixes slowest, so only this share of the proposals that keep it are
   * weighed. The rule holds both ways, which keeps the balance.
   */
  private static final double SAME_COUNT_SHARE = 0.25;

  private final View view;
  private final ChainState state;
  private final AdditiveModel model;
  private final SplittableRandom random;

  /** Null where the readings themselves propose the rate and the regularity. */
  private final RateLaw rates;

  ReadingMove(View view, SplittableRandom random) {
    this.view = view;
    this.random = random;
    state = view.state;
    model = state.model;
    rates = RateLaw.applies(model) ? new RateLaw(model, state.values) : null;
  }

  /** Takes the current log-likelihood, or NaN, and returns it after the move likewise. */
  double run(Readings readings, double known) {
    int[] jumps = levelJumps();
    double[] typical = state.typicalCoordinates();
    double logLikelihood = known;
    double logWeight = Double.NaN;
    for (int i = 0; i < TRIES; i++) {
      Readings.Sketch sketch = readings.sketch(random);
      if (sketch.jumps().length == jumps.length && random.nextDouble() > SAME_COUNT_SHARE) {
        continue;
      }
      if (Double.isNaN(logWeight)) {
        double logProposal = readings.logDensity(typical, jumps);
        if (!(logProposal > Double.NEGATIVE_INFINITY)) {
          return known;
        }
        logLikelihood = Double.isNaN(known) ? view.logLikelihood(state.values) : known;
        fitRates(state.values);
        logWeight = logLikelihood + logPrior(state.values, readings) - logProposal;
      }
      double[] coordinates = readings.complete(sketch, typical, random);
      Values moved = state.valuesAt(coordinates);
      replace(jumps, sketch.jumps());
      fitRates(moved);
      moved = rates == null ? moved : rates.draw(moved, random);
      double prior = logPrior(moved, readings);
      double proposed = prior > Double.NEGATIVE_INFINITY ? view.logLikelihood(moved) : 0;
      double needed = logWeight + Variates.logUniform(random);
      // Most rejections are already certain by one reading's density, and spare all the others'.
      double weight = prior + proposed - readings.logOwnDensity(coordinates, sketch);
      if (needed < weight) {
        weight = prior + proposed - readings.logDensity(coordinates, sketch.jumps());
      }
      if (needed < weight) {
        state.values = moved;
        jumps = sketch.jumps();
        logLikelihood = proposed;
        logWeight = weight;
      } else {
        replace(sketch.jumps(), jumps);
      }
    }
    return logLikelihood;
  }

  private void fitRates(Values values) {
    if (rates != null) {
      rates.fit(model.steps.ofAll(state.labels.breaks()), values);
    }
  }

  /** Returns the log prior of all that is proposed, less the log density of {@link #rates}. */
  private double logPrior(Values values, Readings readings) {
    double total = new LabelPrior(model, values).logJumps(state.labels);
    for (int j : readings.parameters) {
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
