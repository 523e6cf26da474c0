package org.dglmppm.additive.smc;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Response;
import org.dglmppm.additive.model.Values;
import org.dglmppm.data.Censoring;
import org.dglmppm.family.ExactMoments;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.TruncatedNormal;

/**
 * What one response says of a predictor with a normal prior. It is exact in the Normal family, and
 * elsewhere keeps the posterior's first two moments, found by quadrature.
 */
public final class Update {
  private static final double LOG_TWO_PI = Math.log(2 * Math.PI);

  /** A share of the noise's variance that keeps an exact observation's information finite. */
  private static final double NUGGET = 1e-12;

  /** The change in the predictor's mean, over its prior variance. */
  double step;

  /** The gain in its precision. */
  double information;

  private final AdditiveModel model;
  private final ExactMoments quadrature = new ExactMoments();
  private Response.Law law;
  private Values lawValues;
  private double base;
  private int row = -1;

  Update(AdditiveModel model) {
    this.model = model;
  }

  /** Returns row t's log predictive density, as an outlier of this class or as none (0). */
  double run(int t, Values values, double scale, int outlier, double mean, double variance) {
    step = 0;
    information = 0;
    if (!model.response.isObserved(t)) {
      return 0;
    }
    if (model.isNormal()) {
      double noise =
          (values.errorVariance(scale, outlier) + NUGGET * values.noiseVariance(scale))
              / model.series.weightAt(t);
      if (model.series.censoring().hides(t)) {
        return censored(t, mean, variance, noise);
      }
      double error = model.series.y()[t] - mean;
      step = error / (variance + noise);
      information = 1 / noise;
      return -0.5 * (LOG_TWO_PI + Fast.log(variance + noise) + error * step);
    }
    double q = Math.max(variance, NUGGET * model.scales.noise() * model.scales.noise());
    if (outlier != 0) {
      return outlying(t, mean, q);
    }
    double logDensity = regular(t, values, mean, q);
    return values.zeroOdds == 0 ? logDensity : inflate(t, values.zeroShare(scale), logDensity, q);
  }

  private double censored(int t, double mean, double variance, double noise) {
    Censoring limits = model.series.censoring();
    double sd = Math.sqrt(variance + noise);
    TruncatedNormal response = TruncatedNormal.of(limits.lower()[t], limits.upper()[t], mean, sd);
    double kept = response.variance();
    step = response.mean() / sd;
    information = (1 - kept) / (noise + kept * variance);
    return response.logMass();
  }

  /** Mixes the update for a count with none, as a structural zero says nothing of the predictor. */
  private double inflate(int t, double share, double logDensity, double q) {
    if (!model.response.isZero(t)) {
      return logDensity + Fast.log(1 - share);
    }
    double counted = (1 - share) * Fast.exp(logDensity);
    double chance = counted / (share + counted);
    double shift = step * q;
    double variance =
        chance * q / (1 + information * q) + (1 - chance) * (q + chance * shift * shift);
    finish(chance * shift, variance, q);
    return Fast.log(share + counted);
  }

  private double regular(int t, Values values, double mean, double q) {
    if (t != row || !values.observesLike(lawValues)) {
      row = t;
      lawValues = values;
      law = model.response.at(values.dispersion, values.get(AdditiveModel.POWER), 0, new double[0]);
      base = law.logBase(t);
    }
    // The search starts from the compromise between the prior and the response alone.
    double saturated = model.response.saturated(t);
    double pull = q * Math.max(0, law.information(t, saturated));
    quadrature.update(mean, q, law.of(t), mean + (saturated - mean) * pull / (1 + pull));
    finish(quadrature.mean() - mean, quadrature.variance(), q);
    return quadrature.logMarginal() + base;
  }

  /** An outlier's density is broad, so three nodes placed by the prior are enough. */
  private double outlying(int t, double mean, double q) {
    double reach = Math.sqrt(3 * q);
    double low = Fast.exp(model.response.logOutlier(t, mean - reach)) / 6;
    double high = Fast.exp(model.response.logOutlier(t, mean + reach)) / 6;
    double total = low + high + Fast.exp(model.response.logOutlier(t, mean)) * 2 / 3;
    // Three nodes cannot be trusted to narrow a vague prior, so only the mean moves.
    finish(reach * (high - low) / total, q, q);
    return Fast.log(total);
  }

  private void finish(double shift, double posterior, double prior) {
    step = shift / prior;
    information = posterior < prior ? 1 / posterior - 1 / prior : 0;
  }
}
