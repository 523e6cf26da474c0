package org.dglmppm.additive.mcmc.moves.noise;

import static org.dglmppm.additive.model.AdditiveModel.BURST;
import static org.dglmppm.additive.model.AdditiveModel.OUTLIER_RATE;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.proposal.ParameterProposals;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Fast;

/**
 * Moves the rates of outliers with their labels summed out, given the path, and then redraws all
 * the labels. Otherwise a rate and the count of doubtful outliers could only creep along together.
 * The sum uses approximate ratios, and the exact ones accept or reject the result.
 */
public final class OutlierRedraw implements Move {
  /** In an order that is its own reverse, as a proposal's steps must be. */
  private static final int[] PARAMETERS = {OUTLIER_RATE, BURST, OUTLIER_RATE};

  /** A row with a larger log ratio is an outlier for certain anyway. */
  private static final double LARGEST_LOG = 200;

  private final MoveContext context;
  private final ChainState state;
  private final OutlierRatios ratios;
  private final SplittableRandom random;
  private final byte[] outliers;

  /** Each row's likelihood ratio, and later its odds given the rows so far; NaN if missing. */
  private final double[] odds;

  public OutlierRedraw(MoveContext context) {
    this.context = context;
    state = context.state();
    ratios = new OutlierRatios(context);
    random = context.random();
    outliers = state.labels.tracks[state.labels.outlierTrack];
    odds = new double[outliers.length];
  }

  @Override
  public void apply(Metropolis rule) {
    if (!state.values.leavesOutliersInDoubt()) {
      return;
    }
    ratios.read();
    for (int t = 0; t < odds.length; t++) {
      odds[t] = Fast.exp(logRatio(t));
    }
    Values values = state.values;
    LabelPrior prior = state.prior();
    double current = filter(prior, false);
    for (int parameter : PARAMETERS) {
      if (state.model.prior(parameter).isSampled()) {
        ParameterProposals.Step step = context.propose(parameter, values);
        Values moved = values.with(parameter, step.coordinate());
        LabelPrior other = new LabelPrior(state.model, moved, prior.renewal);
        double proposed =
            moved.get(parameter) == values.get(parameter) ? current : filter(other, false);
        // This move is not made from a rate of 0, so it must not go there.
        if (other.hasOutliers() && rule.accepts(step.logOdds() + proposed - current)) {
          values = moved;
          prior = other;
          current = proposed;
        }
      }
    }
    filter(prior, true);
    decide(values, drawFlips(prior), rule);
  }

  private double logRatio(int t) {
    return ratios.logs[t] > LARGEST_LOG ? LARGEST_LOG : ratios.logs[t];
  }

  /** Returns the log-likelihood over that with no outliers. */
  private double filter(LabelPrior prior, boolean keeps) {
    double fresh = prior.outlierRate(false);
    double again = prior.outlierRate(true);
    double regular = 1;
    double outlying = 0;
    double total = 0;
    for (int t = 0; t < odds.length; t++) {
      if (Double.isNaN(odds[t])) {
        regular += outlying;
        outlying = 0;
        continue;
      }
      double next = regular * (fresh * odds[t]) + outlying * (again * odds[t]);
      regular = regular * (1 - fresh) + outlying * (1 - again);
      outlying = next;
      if (keeps) {
        odds[t] = outlying / regular;
      }
      if (regular > 1e80 || regular < 1e-80) {
        total += Fast.log(regular);
        outlying /= regular;
        regular = 1;
      }
    }
    return total + Fast.log(regular + outlying);
  }

  /**
   * Draws labels from the last row back, and returns the rows where they differ from the state's.
   */
  private int[] drawFlips(LabelPrior prior) {
    double beforeRegular = (1 - prior.outlierRate(true)) / (1 - prior.outlierRate(false));
    double beforeOutlier = prior.outlierRate(true) / prior.outlierRate(false);
    int[] flips = new int[16];
    int count = 0;
    double ahead = 1;
    // One uniform serves until it is spent on an outlier.
    double point = random.nextDouble();
    for (int t = odds.length - 1; t >= 0; t--) {
      if (Double.isNaN(odds[t])) {
        ahead = 1;
        continue;
      }
      point *= 1 + odds[t] * ahead;
      boolean outlier = point >= 1;
      point = outlier ? random.nextDouble() : point;
      ahead = outlier ? beforeOutlier : beforeRegular;
      if (outlier == (outliers[t] == 0)) {
        flips = count < flips.length ? flips : Arrays.copyOf(flips, 2 * count);
        flips[count++] = t;
      }
    }
    return Arrays.copyOf(flips, count);
  }

  private void decide(Values values, int[] flips, Metropolis rule) {
    double logRatio = 0;
    for (int t : flips) {
      logRatio += (outliers[t] == 0 ? 1 : -1) * (ratios.logExact(t) - logRatio(t));
    }
    if (rule.accepts(logRatio)) {
      state.values = values;
      for (int t : flips) {
        ratios.set(t, outliers[t] == 0);
      }
    }
  }
}
