package org.dglmppm.mcmc;

import java.util.SplittableRandom;
import org.dglmppm.filter.BlockScorer;
import org.dglmppm.filter.Evolution;
import org.dglmppm.filter.Filter;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.Prior;

/**
 * A chain's partition and parameters, with the filtered state at every row. A change at one site
 * alters every later predictive, so it is scored by filtering on until the new states meet the old.
 */
final class Path {
  private static final int FIRST_STRETCH = 8;

  /** An early screen ignores this much evidence either way, and acts on at most this much more. */
  private static final double SCREEN = 6;

  /** The last screen comes once discounts have shrunk the past by e to this power. */
  private static final double FORGOTTEN = 3;

  final Model model;
  final int n;
  final int freeSites;
  final boolean[] known;

  /** Whether a break precedes each row. Moves edit this, and undo their edit when rejected. */
  final boolean[] breaks;

  /** The breaks at free sites. */
  int count;

  /** Rows filtered so far: a measure of cost that does not depend on the machine. */
  long work;

  final double[] coordinates = new double[Model.PARAMETERS];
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

  Path(Model model, boolean[] breaks, double[] start, Monitor monitor) {
    this.model = model;
    this.breaks = breaks;
    this.monitor = monitor;
    n = model.length();
    freeSites = model.cohesion().freeSites(n);
    known = new boolean[n];
    for (int site = 1; site < n; site++) {
      known[site] = model.cohesion().isKnown(site);
      count += breaks[site] && !known[site] ? 1 : 0;
    }
    filter = model.newFilter();
    size = filter.size();
    blocks = model.drift().equals(new Prior.Fixed(1)) ? BlockScorer.of(filter) : null;
    states = new double[n * size];
    trialStates = new double[n * size];
    kernels = new double[n];
    trialKernels = new double[n];
    Require.that(
        Double.isFinite(evaluate(start, breaks)),
        "the likelihood is not finite: the data and the prior are on very different scales");
    adopt(start);
  }

  double logLikelihood() {
    return kernelSum + base;
  }

  double[] values() {
    return model.values(coordinates);
  }

  /** Returns the log-likelihood of other parameters and breaks, leaving the path as it is. */
  double evaluate(double[] proposed, boolean[] proposedBreaks) {
    monitor.check();
    trialValues = model.values(proposed);
    Model.configure(filter, trialValues);
    boolean sameBase = values != null && values[Model.DISPERSION] == trialValues[Model.DISPERSION];
    trialBase = sameBase ? base : filter.logBaseUpTo(n);
    trialKernelSum =
        blocks == null
            ? filter.run(0, n, proposedBreaks, trialStates, trialKernels)
            : blocks.score(proposedBreaks);
    work += n;
    return trialKernelSum + trialBase;
  }

  /** Takes on what was last evaluated. The caller has already copied in any new breaks. */
  void adopt(double[] proposed) {
    System.arraycopy(proposed, 0, coordinates, 0, coordinates.length);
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
    stepForgetting = -Fast.log(values[Model.DRIFT]);
    breakForgetting =
        model.state().evolution() instanceof Evolution.Discount
            ? -Fast.log(values[Model.DISCOUNT])
            : FORGOTTEN;
  }

  /**
   * Accepts or rejects new parameters, scored with the given breaks.
   *
   * @param logRatio the log ratio's terms other than the likelihood and {@link Model#logPrior}
   */
  boolean tryParameters(
      double[] proposed, boolean[] proposedBreaks, double logRatio, SplittableRandom random) {
    double rest = logRatio + model.logPrior(proposed) - model.logPrior(coordinates);
    boolean accepted =
        rest > Double.NEGATIVE_INFINITY
            && Variates.logUniform(random)
                < rest + evaluate(proposed, proposedBreaks) - logLikelihood();
    if (accepted) {
      adopt(proposed);
    }
    return accepted;
  }

  /** Draws the change rate given the partition; moves on sites integrate it out. */
  void drawRate(SplittableRandom random) {
    coordinates[Model.RATE] = model.cohesion().drawRate(count, freeSites, random);
  }

  /** Brings the stored states up to date; must precede edits of the breaks. */
  void prepareEdits() {
    Model.configure(filter, values);
    if (stale) {
      filter.run(0, n, breaks, states, kernels);
      stale = false;
    }
  }

  /** Returns the exact change in log-likelihood from an edit at {@code site}, to the last row. */
  double scoreToEnd(int site) {
    beginTrial(site);
    return extendTrial(site, n);
  }

  /**
   * Keeps the trial rows {@code from} to {@code to - 1}, which changed the score by {@code gain}.
   */
  void commit(int from, int to, double gain) {
    System.arraycopy(trialStates, from * size, states, from * size, (to - from) * size);
    System.arraycopy(trialKernels, from, kernels, from, to - from);
    kernelSum += gain;
  }

  /**
   * Accepts or rejects an edit of the sites {@code first} to {@code last} by delayed acceptance.
   * The log ratio is split into stages, each an odd function of the evidence up to a row that the
   * edit and its reverse share, so balance holds exactly while hopeless edits stop early.
   *
   * @param logRatio the prior and proposal terms of the Metropolis-Hastings ratio
   */
  boolean tryEdit(int first, int last, double logRatio, SplittableRandom random) {
    beginTrial(first);
    double slack = -Variates.logUniform(random);
    double gain = 0;
    double charged = 0;
    double forgotten = 0;
    int t = first;
    int screenAt = last + FIRST_STRETCH;
    while (t < n) {
      int end = (int) Math.min(n, Math.max(t, last) + FIRST_STRETCH + Math.max(0, t - last) / 8L);
      gain += extendTrial(t, end);
      if (forgotten < FORGOTTEN) {
        forgotten += forgetting(Math.max(t, last + 1), end);
        if (end < n && (forgotten >= FORGOTTEN || end >= screenAt)) {
          double stage = stage(gain + logRatio, forgotten >= FORGOTTEN ? 0 : SCREEN);
          slack += Math.min(0, stage - charged);
          if (!(slack >= 0)) {
            return false;
          }
          charged = stage;
          screenAt = last + 4 * (end - last);
        }
      }
      t = end;
      if (filter.agree(states, trialStates, (t - 1) * size)) {
        break;
      }
    }
    boolean accepted = slack + Math.min(0, gain + logRatio - charged) >= 0;
    if (accepted) {
      commit(first, t, gain);
    }
    return accepted;
  }

  private static double stage(double evidence, double ignored) {
    double beyond = Math.abs(evidence) - ignored;
    return beyond <= 0 ? 0 : Math.copySign(Math.min(beyond, SCREEN), evidence);
  }

  private double forgetting(int from, int to) {
    int passed = 0;
    for (int t = from; t < to; t++) {
      passed += breaks[t] ? 1 : 0;
    }
    return passed * breakForgetting + (to - from) * stepForgetting;
  }

  private void beginTrial(int site) {
    monitor.check();
    System.arraycopy(states, (site - 1) * size, trialStates, (site - 1) * size, size);
  }

  private double extendTrial(int from, int to) {
    work += to - from;
    double gain = filter.run(from, to, breaks, trialStates, trialKernels);
    for (int t = from; t < to; t++) {
      gain -= kernels[t];
    }
    return gain;
  }
}
