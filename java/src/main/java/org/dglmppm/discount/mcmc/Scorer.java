package org.dglmppm.discount.mcmc;

import org.dglmppm.discount.filter.BlockScorer;
import org.dglmppm.discount.filter.Evolution;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.prior.Prior;

/**
 * A path's likelihood, with the filtered state at every step. A change at one site alters every
 * later predictive, so it is scored by filtering on until the new states meet the old.
 */
final class Scorer {
  /** Steps filtered so far: a measure of cost that does not depend on the machine. */
  long work;

  private final DiscountModel model;
  private final int n;
  private final boolean[] breaks;
  private final Monitor monitor;
  private final Filter filter;
  private final int size;

  /** Null unless whole passes can go a block at a time, which leaves the states stale. */
  private final BlockScorer blocks;

  private boolean stale;
  private double[] values;
  private double[] states;
  private double[] kernels;
  private double[] trialStates;
  private double[] trialKernels;
  private double[] trialValues;
  private double kernelSum;
  private double base;
  private double trialKernelSum;
  private double trialBase;
  private double stepForgetting;
  private double breakForgetting;

  /** Follows these breaks as their owner edits them. */
  Scorer(DiscountModel model, boolean[] breaks, Monitor monitor) {
    this.model = model;
    this.breaks = breaks;
    this.monitor = monitor;
    n = model.length();
    filter = model.newFilter();
    size = filter.size();
    blocks = model.drift().equals(new Prior.Fixed(1)) ? BlockScorer.of(filter) : null;
    states = new double[n * size];
    trialStates = new double[n * size];
    kernels = new double[n];
    trialKernels = new double[n];
  }

  double logLikelihood() {
    return kernelSum + base;
  }

  /** Returns the log-likelihood of other parameters and breaks, leaving the path as it is. */
  double evaluate(double[] proposed, boolean[] proposedBreaks) {
    monitor.check();
    trialValues = model.values(proposed);
    DiscountModel.configure(filter, trialValues);
    boolean sameBase =
        values != null && values[DiscountModel.DISPERSION] == trialValues[DiscountModel.DISPERSION];
    trialBase = sameBase ? base : filter.logBaseUpTo(n);
    trialKernelSum =
        blocks == null
            ? filter.run(0, n, proposedBreaks, trialStates, trialKernels)
            : blocks.score(proposedBreaks);
    work += n;
    return trialKernelSum + trialBase;
  }

  /** Takes on what was last evaluated. */
  void adopt() {
    double[] spare = states;
    states = trialStates;
    trialStates = spare;
    spare = kernels;
    kernels = trialKernels;
    trialKernels = spare;
    stale = blocks != null;
    values = trialValues;
    kernelSum = trialKernelSum;
    base = trialBase;
    stepForgetting = -Fast.log(values[DiscountModel.DRIFT]);
    breakForgetting =
        model.state().evolution() instanceof Evolution.Discount
            ? -Fast.log(values[DiscountModel.DISCOUNT])
            : Acceptance.FORGOTTEN;
  }

  /** Brings the stored states up to date; must precede edits of the breaks. */
  void prepareEdits() {
    DiscountModel.configure(filter, values);
    if (stale) {
      filter.run(0, n, breaks, states, kernels);
      stale = false;
    }
  }

  /** Returns the exact change in log-likelihood from an edit at {@code site}, to the last step. */
  double scoreToEnd(int site) {
    beginTrial(site);
    return extendTrial(site, n);
  }

  /**
   * Keeps the trial steps {@code from} to {@code to - 1}, which changed the score by {@code gain}.
   */
  void commit(int from, int to, double gain) {
    System.arraycopy(trialStates, from * size, states, from * size, (to - from) * size);
    System.arraycopy(trialKernels, from, kernels, from, to - from);
    kernelSum += gain;
  }

  /** Whether the trial's state at a step has met the stored one. */
  boolean hasRejoined(int t) {
    return filter.agree(states, trialStates, t * size);
  }

  /** Returns minus the log of the share of information that survives these steps. */
  double forgetting(int from, int to) {
    int passed = 0;
    for (int t = from; t < to; t++) {
      passed += breaks[t] ? 1 : 0;
    }
    return passed * breakForgetting + (to - from) * stepForgetting;
  }

  void beginTrial(int site) {
    monitor.check();
    System.arraycopy(states, (site - 1) * size, trialStates, (site - 1) * size, size);
  }

  double extendTrial(int from, int to) {
    work += to - from;
    double gain = filter.run(from, to, breaks, trialStates, trialKernels);
    for (int t = from; t < to; t++) {
      gain -= kernels[t];
    }
    return gain;
  }
}
