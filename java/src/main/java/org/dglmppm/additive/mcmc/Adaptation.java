package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.dglmppm.additive.mcmc.moves.Tuning;
import org.dglmppm.additive.mcmc.proposal.ModeMixtureProposal;
import org.dglmppm.additive.mcmc.proposal.ParameterProposals;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Labels;

/** Learns one chain's {@link Tuning} and anchors. Only warm-up calls it. */
final class Adaptation {
  /** Running means forget at this rate, and so cover most of a default stage of warm-up. */
  private static final double GAIN = 0.05;

  /** Bolder proposals than this rate allows are lost more often than they gain. */
  private static final double WANTED_ACCEPTANCE = 0.5;

  /** A run of rejections must not stop the chain for good. */
  private static final double LEAST_BOLDNESS = 1e-3;

  /** Any boldness under 1 needs a dearer draw, so a few late rejections must not bring it. */
  private static final double MOST_DARING = 2.5;

  /** A covariate that competes with the level must move with its labels about every other time. */
  private static final double SMOOTH_SHARE = 0.4;

  // The columns of effects that an iteration frees on average: at least, in slow chains, and at
  // most.
  private static final double LEAST_FREED = 1.5;
  private static final double MOST_FREED = 5;

  ParameterProposals proposals;
  Optional<ModeMixtureProposal> modes = Optional.empty();
  boolean stepsOnly;
  boolean slow;
  double modeShare = 1;

  /** A running mean of what the covariates add to each row; null if no mode will need it. */
  double[] typicalHeld;

  private final ChainState state;
  private final AdditiveModel model;
  private final double smoothShare;

  /** The boldness before it is capped at 1. */
  private double daring;

  private double driftShare;
  private double marks;
  private double breaks;
  private double effectJumps;
  private double[] predictorSums;
  private int summed;

  Adaptation(ChainState state) {
    this.state = state;
    model = state.model;
    proposals = new ParameterProposals(model, List.of());
    smoothShare = hasSmoothCovariate(model) ? SMOOTH_SHARE : 0;
    marks = model.length() / 50.0;
    // Starting low spares a long series the many rejections that it would take to get there.
    daring = model.isNormal() ? 1 : Math.min(1, 3000.0 / model.length());
  }

  /** A covariate that changes little from row to row competes with the level. */
  private static boolean hasSmoothCovariate(AdditiveModel model) {
    int width = model.layout.regressors();
    for (Component term : model.layout.terms()) {
      for (int j = Math.max(model.layout.first(), term.from());
          !term.isPeriodic() && j < term.to();
          j++) {
        double steps = 0;
        double squares = 0;
        for (int at = width + j - model.layout.first(); at < model.z.length; at += width) {
          steps += Math.pow(model.z[at] - model.z[at - width], 2);
          squares += model.z[at] * model.z[at];
        }
        if (steps < squares / 2) {
          return true;
        }
      }
    }
    return false;
  }

  Tuning tuning() {
    double columnShare = (double) model.layout.regressors() / model.length();
    double perColumn = 1.0 / Math.max(1, model.layout.regressors());
    double needed =
        Math.max(driftShare + smoothShare + columnShare / 2, slow ? LEAST_FREED * perColumn : 0);
    double confounding =
        Math.min(needed, Math.min(1, Math.max(smoothShare, MOST_FREED * perColumn)));
    return new Tuning(
        model,
        proposals,
        modes,
        Math.min(1, daring),
        marks,
        breaks,
        effectJumps,
        confounding,
        modeShare,
        slow,
        stepsOnly);
  }

  /** Takes in the state after an iteration, and renews the anchors once per so many. */
  void observe(int anchoringPeriod) {
    Labels labels = state.labels;
    double[] drift = state.values.drift;
    double noise =
        model.isNormal()
            ? state.values.noiseVariance(labels.scaleAt(model.length() / 2))
            : model.scales.noise() * model.scales.noise();
    double ofEffects = Arrays.stream(drift, model.layout.first(), drift.length).sum();
    // Drifting effects take up about this share of the noise.
    driftShare +=
        GAIN
            * (Math.min(1, Math.sqrt(ofEffects * model.layout.regressors() / noise) / 2)
                - driftShare);
    marks += GAIN * (labels.breakCount() + 0.2 * labels.count(labels.outlierTrack) - marks);
    breaks += GAIN * (labels.breakCount() - breaks);
    effectJumps += GAIN * (state.effectJumps() - effectJumps);
    if (model.layout.regressors() > 0 && model.length() <= ModeMixtureProposal.LONGEST) {
      observeHeld();
    }
    if (!model.isNormal()) {
      observePredictors(anchoringPeriod);
    }
  }

  private void observeHeld() {
    double[] held = new double[model.length()];
    state.holdCovariates(held);
    for (int t = 0; t < held.length && typicalHeld != null; t++) {
      held[t] = typicalHeld[t] + GAIN * (held[t] - typicalHeld[t]);
    }
    typicalHeld = held;
  }

  private void observePredictors(int period) {
    predictorSums = summed++ == 0 ? new double[model.length()] : predictorSums;
    for (int t = 0; t < predictorSums.length; t++) {
      predictorSums[t] += state.predictors[t];
    }
    if (summed >= period) {
      Arrays.setAll(predictorSums, t -> predictorSums[t] / summed);
      state.anchors = predictorSums;
      summed = 0;
    }
  }

  /** Takes the chance that a proposal for the whole series had. */
  void observeProposal(double chance) {
    double moved = daring * Math.exp(0.5 * (chance - WANTED_ACCEPTANCE));
    daring = Math.max(LEAST_BOLDNESS, Math.min(MOST_DARING, moved));
  }
}
