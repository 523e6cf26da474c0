package org.dglmppm.additive.mcmc.moves.path;

import static org.dglmppm.additive.model.AdditiveModel.CORRELATED_SD;

import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.proposal.SlabScale;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Response;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Special;

/**
 * Starts and stops faint autocorrelated noise outside the Normal family, with the rest of the path
 * held. The shared pseudo-observations misjudge the rows beside each break, and on a long series
 * that keeps such noise on for long spells. Here each row's parabola is fitted at its held
 * predictor.
 */
public final class FaintNoise implements Move {
  /** Noise is faint in this lowest share of its prior, beyond which the data soon show it. */
  private static final double FAINT_SHARE = 0.1;

  /** Only this share of runs try a start, at better odds, since the noise is mostly off. */
  private static final double START_SHARE = 0.15;

  private final ChainState state;
  private final AdditiveModel model;
  private final PathEdits edits;
  private final SplittableRandom random;
  private final SlabScale scale;
  private final int stride;
  private final double[] expansion = new double[3];

  // By row: the slope and curvature in its noise of the log-likelihood from that row on.
  private double[] slopes = {};
  private double[] curvatures = {};

  private Response.Law law;

  public FaintNoise(MoveContext context) {
    state = context.state();
    edits = new PathEdits(context.views());
    random = context.random();
    model = state.model;
    scale = SlabScale.of(model.prior(CORRELATED_SD));
    stride = model.layout.dimension();
  }

  /** Whether the noise can be off. */
  public static boolean applies(AdditiveModel model) {
    return !model.isNormal() && SlabScale.of(model.prior(CORRELATED_SD)).off() > 0;
  }

  @Override
  public void apply(Metropolis rule) {
    Values old = state.values;
    double strength = scale.strength(old.coordinates[CORRELATED_SD]);
    boolean starts = Double.isNaN(strength);
    if (starts ? random.nextDouble() > START_SHARE : Special.logistic(strength) > FAINT_SHARE) {
      return;
    }
    double share = random.nextDouble(Double.MIN_NORMAL, 1);
    Values moved =
        old.with(
            CORRELATED_SD,
            starts
                ? scale.coordinate(Special.logit(FAINT_SHARE * share))
                : scale.offCoordinate(share));
    law = model.response.at(old, state.labels);
    double odds = FAINT_SHARE * (1 - scale.off()) / (scale.off() * START_SHARE);
    double logOdds = Fast.log(odds) + smooth(starts ? moved : old);
    // The parabolas decide first, and the true likelihood then corrects them.
    if (rule.accepts(starts ? logOdds : -logOdds)
        && (starts ? tryStart(moved, rule) : tryStop(rule))) {
      state.values = moved;
    }
  }

  private double noise(int t) {
    return state.path[t * stride + Layout.NOISE];
  }

  /** Fits row t's parabola. An outlier's is flat. */
  private void expand(int t) {
    if (model.response.isObserved(t) && state.labels.tracks[state.labels.outlierTrack][t] == 0) {
      double held = state.predictors[t] - noise(t);
      law.expand(t, held, expansion);
      expansion[2] = Math.max(0, expansion[2]);
    } else {
      expansion[1] = 0;
      expansion[2] = 0;
    }
  }

  /** Returns what row t's parabola gains by this much noise. */
  private double gain(int t, double noise) {
    expand(t);
    return noise * (expansion[1] - 0.5 * expansion[2] * noise);
  }

  /** Runs from the last row back, and returns what the parabolas gain with the noise summed out. */
  private double smooth(Values noisy) {
    if (slopes.length == 0) {
      slopes = new double[model.length()];
      curvatures = new double[model.length()];
    }
    double slope = 0;
    double curvature = 0;
    double total = 0;
    for (int t = slopes.length - 1; t >= 0; t--) {
      expand(t);
      slope += expansion[1];
      curvature += expansion[2];
      slopes[t] = slope;
      curvatures[t] = curvature;
      double variance = shockVariance(noisy, t);
      double kept = 1 / (1 + variance * curvature);
      double carried = model.moves[t] ? noisy.into(t).carry[Layout.NOISE] : 1;
      total += 0.5 * (variance * kept * slope * slope + Fast.log(kept));
      slope *= carried * kept;
      curvature *= carried * carried * kept;
    }
    return total;
  }

  private double shockVariance(Values noisy, int t) {
    return t == 0 || model.moves[t] ? noisy.innovationAt(t, state.labels) : 0;
  }

  private boolean tryStart(Values noisy, Metropolis rule) {
    // Each row's slope is needed only once, so the drawn noise takes its place.
    double[] drawn = slopes;
    double noise = 0;
    double expected = 0;
    for (int t = 0; t < drawn.length; t++) {
      double variance = shockVariance(noisy, t);
      double kept = 1 / (1 + variance * curvatures[t]);
      noise =
          kept
              * ((model.moves[t] ? noisy.into(t).carry[Layout.NOISE] : 1) * noise
                  + variance * slopes[t]);
      noise += Math.sqrt(kept * variance) * random.nextGaussian();
      drawn[t] = noise;
      edits.changes[t] = noise;
      expected += gain(t, noise);
    }
    boolean accepted = edits.tryRows(0, drawn.length, -expected, rule);
    for (int t = 0; accepted && t < drawn.length; t++) {
      state.path[t * stride + Layout.NOISE] = drawn[t];
    }
    return accepted;
  }

  private boolean tryStop(Metropolis rule) {
    double expected = 0;
    for (int t = 0; t < model.length(); t++) {
      edits.changes[t] = -noise(t);
      expected -= gain(t, noise(t));
    }
    boolean accepted = edits.tryRows(0, model.length(), -expected, rule);
    for (int t = 0; accepted && t < model.length(); t++) {
      state.path[t * stride + Layout.NOISE] = 0;
    }
    return accepted;
  }
}
