package org.dglmppm.additive.mcmc.moves.indices;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.additive.model.Response;
import org.dglmppm.additive.model.RowGivenPath;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.Variates;

/**
 * Proposes a new index for single phases, with the outlier labels of their rows summed out. While
 * those rows are outliers they say nothing of their index, so a sharp peak could never arise.
 */
public final class IndexPeaks implements Move {
  /** The share of phases tried in a run. */
  private static final double TRIED_SHARE = 0.1;

  private final ChainState state;
  private final AdditiveModel model;
  private final SplittableRandom random;
  private final List<int[][]> rowsByPhase;
  private final byte[] outliers;
  private final SizeMixture sizes;
  private final double[] odds;
  private LabelPrior prior;
  private Response.Law law;

  private final RowGivenPath row;

  /** What the path leaves of the response last read. */
  private double residual;

  public IndexPeaks(MoveContext context) {
    state = context.state();
    model = state.model;
    random = context.random();
    rowsByPhase = model.phases.stream().map(Phases::rowsByPhase).toList();
    outliers = state.labels.tracks[state.labels.outlierTrack];
    sizes = LabelPrior.sizes(model, state.labels.outlierTrack);
    odds = new double[sizes.classes() + 1];
    row = new RowGivenPath(model, state.labels, state.path, state.predictors);
  }

  @Override
  public void apply(Metropolis rule) {
    prior = state.prior();
    law = model.response.at(state.values, state.labels);
    double[] start = model.start(1);
    for (int season = 0; prior.hasOutliers() && season < rowsByPhase.size(); season++) {
      Phases phases = model.phases.get(season);
      double[] changes = new double[phases.cells()];
      double gap = state.path[Layout.LEVEL] - start[0];
      for (int phase = 0; phase < phases.count; phase++) {
        if (random.nextDouble() < TRIED_SHARE) {
          changes[phase] = update(season, phase, changes, gap, start[1], rule);
          gap += changes[phase] / phases.count;
        }
      }
      Arrays.setAll(changes, cell -> changes[cell % phases.count]);
      IndexEdits.addCentred(state, season, changes);
    }
  }

  /** Returns the change made to a phase, given those still pending and the first level's prior. */
  private double update(
      int season, int phase, double[] pending, double gap, double variance, Metropolis rule) {
    Phases phases = model.phases.get(season);
    int[] all = rowsByPhase.get(season)[phase];
    int[] rows = Arrays.stream(all).filter(model.response::isObserved).toArray();
    boolean touches = IntStream.range(1, rows.length).anyMatch(i -> rows[i] == rows[i - 1] + 1);
    if (rows.length == 0 || (state.values.ownCorrelation > 0 && touches)) {
      return 0;
    }
    double scale = state.values.get(AdditiveModel.parameter(phases.term, AdditiveModel.ROUGHNESS));
    int next = (phase + 1) % phases.count;
    double left = pending[phases.before(phase)] - state.indices.step(season, phase);
    double right = pending[next] + state.indices.step(season, next);
    double change = propose(rows, left, scale);
    double shift = change / phases.count;
    double logRatio =
        Fast.log(cauchy(change - left, scale) / cauchy(left, scale))
            + Fast.log(cauchy(change - right, scale) / cauchy(right, scale))
            + Fast.log(proposal(rows, left, scale, 0) / proposal(rows, left, scale, change))
            - shift * (gap + shift / 2) / variance;
    byte[] old = new byte[rows.length];
    for (int i = 0; i < rows.length; i++) {
      old[i] = outliers[rows[i]];
      logRatio += relabel(rows[i], change);
    }
    if (!rule.accepts(logRatio)) {
      for (int i = 0; i < rows.length; i++) {
        state.labels.set(state.labels.outlierTrack, rows[i], old[i]);
      }
      return 0;
    }
    for (int t : all) {
      state.predictors[t] += change;
    }
    for (int t : rows) {
      read(t);
      row.redrawNoise(random);
    }
    return change;
  }

  /** Half of the proposals follow the phase before, and half one of the rows. */
  private double propose(int[] rows, double left, double scale) {
    if (random.nextBoolean()) {
      return left + scale * Math.tan(Math.PI * (random.nextDouble() - 0.5));
    }
    int t = rows[random.nextInt(rows.length)];
    read(t);
    return residual + spread() * random.nextGaussian();
  }

  private double proposal(int[] rows, double left, double scale, double change) {
    double total = cauchy(change - left, scale);
    for (int t : rows) {
      read(t);
      double sd = spread();
      total += Fast.exp(logNormal(change - residual, sd * sd)) / rows.length;
    }
    return total;
  }

  private double spread() {
    return model.isNormal() ? Math.sqrt(row.variance(0)) : model.scales.rowNoise();
  }

  private static double cauchy(double x, double scale) {
    return scale / (Math.PI * (scale * scale + x * x));
  }

  private static double logNormal(double x, double variance) {
    return -0.5 * (Fast.log(2 * Math.PI * variance) + x * x / variance);
  }

  private void read(int t) {
    row.read(state.values, t);
    residual = model.response.saturated(t) - row.mean();
  }

  /** Draws a row's label as if outliers were independent, and returns its part of the log ratio. */
  private double relabel(int t, double change) {
    read(t);
    double share = prior.outlierShare();
    double logRatio = -weigh(t, 0, share);
    logRatio += weigh(t, change, share);
    int size = Variates.pick(odds, odds.length, random);
    int gained = Integer.signum(size) - Integer.signum(outliers[t]);
    state.labels.set(state.labels.outlierTrack, t, size);
    return logRatio + gained * (prior.logOutlierOdds(outliers, t) - Special.logit(share));
  }

  /** Returns a row's log density after a change, and leaves its labels' running sums in odds. */
  private double weigh(int t, double change, double share) {
    double eta = state.predictors[t] + change;
    double highest = Double.NEGATIVE_INFINITY;
    for (int size = 0; size < odds.length; size++) {
      odds[size] =
          model.isNormal()
              ? logNormal(residual - change, row.variance(size))
              : size == 0
                  ? law.logKernel(t, eta) + law.rememberedBase(t)
                  : model.response.logOutlier(t, eta);
      highest = Math.max(highest, odds[size]);
    }
    double total = 0;
    for (int size = 0; size < odds.length; size++) {
      total +=
          (size == 0 ? 1 - share : share * sizes.probability(size))
              * Fast.exp(odds[size] - highest);
      odds[size] = total;
    }
    return highest + Fast.log(total);
  }
}
