package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.Residuals.Guess;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;

/**
 * Adds or removes a change of variance together with any level jump at its site, the state being
 * integrated out. A few rows that agree closely by chance fit only with both, so neither would ever
 * leave alone.
 */
final class VarianceToggle {

  /** A lone change of variance has moves of its own, so most births bring a level jump. */
  private static final double NO_LEVEL = 0.15;

  /** The share of births whose level jumps the way that the responses do. */
  private static final double LIKELY_LEVEL = 0.55;

  /** The rows whose variance a move changes. */
  private record Stretch(int from, int to) {}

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
  double run(SiteLaw law, double known) {
    boolean adds = random.nextBoolean();
    int[] changes = labels.marked(labels.varianceTrack);
    if (model.steps.count() == 1 || (!adds && changes.length == 0)) {
      return known;
    }
    int site = adds ? model.steps.first(law.draw(random)) : changes[random.nextInt(changes.length)];
    int level = !levelJumps ? 0 : labels.tracks[0][site];
    if (labels.jumps[site] != (adds ? 0 : 1 + Integer.signum(level)) || model.isKnown(site)) {
      return known;
    }
    Flank left = Flank.before(view.frame, site);
    Flank right = Flank.from(view.frame, site);
    int likelyLevel = right.mean() > left.mean() ? Ladder.RISE : Ladder.FALL;
    level = adds && levelJumps ? drawLevel(likelyLevel) : level;
    Stretch stretch = drawStretch(site, changes);
    Values old = state.values;
    double kept = labels.scale[stretch.from == site ? site - 1 : site];
    Guess guess = (stretch.from == site ? right : left).logVarianceOver(old.noiseVariance(kept));
    double logScale = adds ? guess.draw(random) : Math.log(labels.scale[stretch.from] / kept);
    double birth = (changes.length + (adds ? 1 : 0)) * law.probability(model.steps.of(site));
    birth *= levelJumps ? levelChance(level, likelyLevel) : 1;
    double logBirth = guess.logDensity(logScale) + Math.log(birth);
    double before = Double.isNaN(known) ? view.logLikelihood(old) : known;
    double logRatio = (adds ? -logBirth : logBirth) - before - logPrior(old, changes);
    System.arraycopy(labels.scale, 0, oldScale, 0, oldScale.length);
    mark(site, adds, level);
    Arrays.fill(labels.scale, stretch.from, stretch.to, adds ? kept * Math.exp(logScale) : kept);
    Values moved = labels.rebaseScale(old);
    double after = view.logLikelihood(moved);
    logRatio += after + logPrior(moved, labels.marked(labels.varianceTrack));
    if (Variates.logUniform(random) < logRatio) {
      state.values = moved;
      return after;
    }
    mark(site, !adds, level);
    System.arraycopy(oldScale, 0, labels.scale, 0, oldScale.length);
    return before;
  }

  private int drawLevel(int likely) {
    double pick = random.nextDouble();
    if (pick < NO_LEVEL) {
      return 0;
    }
    return pick < NO_LEVEL + LIKELY_LEVEL ? likely : Ladder.LEVEL.drawClass(random);
  }

  private static double levelChance(int level, int likely) {
    double blind = (1 - NO_LEVEL - LIKELY_LEVEL) * Ladder.LEVEL.probability(level);
    return level == 0 ? NO_LEVEL : blind + (level == likely ? LIKELY_LEVEL : 0);
  }

  /** The longer side's variance is better known, so it is more often the one that stays. */
  private Stretch drawStretch(int site, int[] changes) {
    int from = 0;
    int to = model.length();
    for (int other : changes) {
      from = other < site ? other : from;
      to = other > site ? Math.min(to, other) : to;
    }
    boolean given = from == 0 && !model.prior(AdditiveModel.DISPERSION).isSampled();
    boolean right = given || random.nextInt(to - from) < site - from;
    return right ? new Stretch(site, to) : new Stretch(from, site);
  }

  private void mark(int site, boolean present, int level) {
    labels.set(labels.varianceTrack, site, present ? 1 : 0);
    if (level != 0) {
      labels.set(0, site, present ? level : 0);
    }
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
