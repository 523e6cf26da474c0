package org.dglmppm.additive.mcmc.moves.noise;

import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.RowGivenPath;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Special;

/**
 * Draws each censored Normal response within its limits, together with its outlier label. All other
 * moves then see a complete series.
 */
public final class Imputation implements Move {
  /** The share of labels that are proposed as outliers. */
  private static final double OFFERED = 0.2;

  private final ChainState state;
  private final SplittableRandom random;
  private final RowGivenPath row;
  private final int[] censored;

  public Imputation(MoveContext context) {
    state = context.state();
    random = context.random();
    row = new RowGivenPath(state.model, state.labels, state.path, state.predictors);
    censored = state.model.response.censoredRows();
  }

  public static boolean applies(AdditiveModel model) {
    return model.isNormal() && !model.series.censoring().isEmpty();
  }

  @Override
  public void apply(Metropolis rule) {
    LabelPrior prior = state.prior();
    for (int t : censored) {
      row.read(state.values, t);
      if (prior.hasOutliers()) {
        relabel(t, prior, rule);
      }
      row.impute(random);
    }
    state.imputations++;
    rule.countGibbsDraw();
  }

  /** Judges a label by the limits alone, since an imputed response would only bear it out. */
  private void relabel(int t, LabelPrior prior, Metropolis rule) {
    byte[] outliers = state.labels.tracks[state.labels.outlierTrack];
    int size = random.nextDouble() < OFFERED ? SizeMixture.NORMAL_OUTLIER.drawClass(random) : 0;
    if (size != outliers[t]) {
      int gained = Integer.signum(size) - Integer.signum(outliers[t]);
      double logRatio = gained * (prior.logOutlierOdds(outliers, t) - Special.logit(OFFERED));
      if (rule.accepts(
          logRatio + row.censored(size).logMass() - row.censored(outliers[t]).logMass())) {
        state.labels.set(state.labels.outlierTrack, t, size);
      }
    }
  }
}
