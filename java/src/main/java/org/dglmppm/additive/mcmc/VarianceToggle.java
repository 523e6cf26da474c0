package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;

/**
 * Adds or removes a change of variance together with any level jump at its site, the state being
 * integrated out. A few rows that agree closely by chance fit only with both, so neither would ever
 * leave alone. A birth is a blind draw, which is enough for such minor explanations.
 */
final class VarianceToggle {

  /** A lone change of variance has moves of its own, so most births bring a level jump. */
  private static final double WITH_LEVEL = 0.7;

  private final View view;
  private final ChainState state;
  private final AdditiveModel model;
  private final Labels labels;
  private final SplittableRandom random;
  private final double[] oldScale;
  private final boolean levelJumps;

  VarianceToggle(View view, SplittableRandom random) {
    this.view = view;
    this.random = random;
    state = view.state;
    model = state.model;
    labels = state.labels;
    oldScale = new double[labels.scale.length];
    levelJumps = Scout.applies(model);
  }

  /** Takes the current log-likelihood, or NaN, and returns it after the move likewise. */
  double run(double known) {
    int n = model.length();
    int sites = model.steps.count() - 1;
    boolean adds = random.nextBoolean();
    int[] changes = labels.marked(labels.varianceTrack);
    if (sites == 0 || (!adds && changes.length == 0)) {
      return known;
    }
    int site =
        adds
            ? model.steps.first(1 + random.nextInt(sites))
            : changes[random.nextInt(changes.length)];
    int level = !levelJumps ? 0 : labels.tracks[0][site];
    if (labels.jumps[site] != (adds ? 0 : 1 + Integer.signum(level)) || model.isKnown(site)) {
      return known;
    }
    if (adds && levelJumps && random.nextDouble() < WITH_LEVEL) {
      level = Ladder.LEVEL.drawClass(random);
    }
    double ratio =
        adds ? Ladder.scaleAfterJump(1, true, random) : labels.scale[site] / labels.scale[site - 1];
    double logBirth =
        Ladder.LOG_VARIANCE.logDensity(Math.log(ratio))
            + Math.log((changes.length + (adds ? 1.0 : 0)) / sites)
            + (!levelJumps
                ? 0
                : Math.log(
                    level == 0 ? 1 - WITH_LEVEL : WITH_LEVEL * Ladder.LEVEL.probability(level)));
    Values old = state.values;
    double before = Double.isNaN(known) ? view.logLikelihood(old) : known;
    double logRatio = (adds ? -logBirth : logBirth) - before - logPrior(old, changes);
    System.arraycopy(labels.scale, 0, oldScale, 0, n);
    mark(site, adds, level);
    Values moved = rescale(site, changes, adds ? ratio : 1 / ratio);
    double after = view.logLikelihood(moved);
    logRatio += after + logPrior(moved, labels.marked(labels.varianceTrack));
    if (Variates.logUniform(random) < logRatio) {
      state.values = moved;
      return after;
    }
    mark(site, !adds, level);
    System.arraycopy(oldScale, 0, labels.scale, 0, n);
    return before;
  }

  private void mark(int site, boolean present, int level) {
    labels.set(labels.varianceTrack, site, present ? 1 : 0);
    if (level != 0) {
      labels.set(0, site, present ? level : 0);
    }
  }

  /** Multiplies the variance after a site, or divides that before it, as far as the next change. */
  private Values rescale(int site, int[] changes, double ratio) {
    int from = Arrays.stream(changes).filter(other -> other < site).max().orElse(0);
    int to = Arrays.stream(changes).filter(other -> other > site).min().orElse(model.length());
    double[] scale = labels.scale;
    boolean present = labels.tracks[labels.varianceTrack][site] != 0;
    if (random.nextBoolean() || (from == 0 && !model.prior(AdditiveModel.DISPERSION).isSampled())) {
      Arrays.fill(scale, site, to, present ? scale[site] * ratio : scale[site - 1]);
      return state.values;
    }
    Arrays.fill(scale, from, site, present ? scale[from] / ratio : scale[site]);
    return labels.rebaseScale(state.values);
  }

  private double logPrior(Values values, int[] changes) {
    double total =
        new LabelPrior(model, values).logJumps(labels)
            + model
                .prior(AdditiveModel.DISPERSION)
                .logDensity(values.coordinates[AdditiveModel.DISPERSION]);
    for (int site : changes) {
      total +=
          Ladder.LOG_VARIANCE.logDensity(Math.log(labels.scale[site] / labels.scale[site - 1]));
    }
    return total;
  }
}
