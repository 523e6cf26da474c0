package org.dglmppm.additive.posterior;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Response;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.data.Censoring;
import org.dglmppm.family.Likelihood;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Special;
import org.dglmppm.numeric.TruncatedNormal;

/**
 * Each row's log density given all other rows and a draw's parameters and labels. The state, the
 * row's own outlier label and the place of a nearby break are integrated out, or importance
 * sampling could not leave the row out.
 */
public final class Pointwise {
  // The trapezoid rule has so many nodes on either side, so many sds apart.
  private static final int NODES = 6;
  private static final double SPACING = 0.8;
  private static final int NEWTON_STEPS = 6;

  private final AdditiveModel model;
  private final Conditional conditional;
  private final NearbyBreaks breaks;
  private final double[] centres;
  private final double[] variances;

  private Pointwise(AdditiveDraws fit, SplittableRandom random) {
    model = fit.model;
    conditional = new Conditional(fit, random);
    centres = new double[model.length()];
    variances = new double[model.length()];
    breaks = new NearbyBreaks(conditional, centres, variances);
  }

  /** Returns a row of the table for each of so many draws; NaN where there is no response. */
  public static double[] of(
      AdditiveDraws fit, int count, SplittableRandom random, Monitor monitor) {
    Pointwise rows = new Pointwise(fit, random);
    double[] out = new double[count * fit.model.length()];
    int[] done = {0};
    monitor.expect(count);
    fit.visit(
        fit.spaced(count),
        rows.conditional.labels,
        (draw, number) -> {
          rows.conditional.use(draw);
          rows.write(draw.values(), out, done[0]++ * fit.model.length());
          monitor.advance(1);
        });
    return out;
  }

  private void write(Values values, double[] out, int at) {
    conditional.cavities(centres, variances);
    LabelPrior prior = new LabelPrior(model, values);
    Response.Law law = model.isNormal() ? null : model.response.at(values, conditional.labels);
    IntToDoubleFunction logDensity = t -> logDensity(values, prior, law, t);
    double[] own = new double[centres.length];
    Arrays.setAll(
        own, t -> model.response.isObserved(t) ? logDensity.applyAsDouble(t) : Double.NaN);
    breaks.sumOut(prior, logDensity, own);
    System.arraycopy(own, 0, out, at, own.length);
  }

  private double logDensity(Values values, LabelPrior prior, Response.Law law, int t) {
    double ordinary = law == null ? logNormal(values, t, 0) : logOrdinary(law, t);
    if (!prior.hasOutliers()) {
      return ordinary;
    }
    double odds =
        prior.logOutlierOdds(conditional.labels.tracks[conditional.labels.outlierTrack], t);
    return Special.logAdd(ordinary, odds + logOutlier(values, t)) - Special.softplus(odds);
  }

  private double logOutlier(Values values, int t) {
    if (!model.isNormal()) {
      return integrate(t, eta -> model.response.logOutlier(t, eta), centres[t], variance(t));
    }
    double total = Double.NEGATIVE_INFINITY;
    for (int size = 1; size <= SizeMixture.NORMAL_OUTLIER.classes(); size++) {
      total =
          Special.logAdd(
              total, SizeMixture.NORMAL_OUTLIER.logProbability(size) + logNormal(values, t, size));
    }
    return total;
  }

  private double logNormal(Values values, int t, int outlier) {
    double error = values.errorVariance(conditional.labels.scaleAt(t), outlier);
    double variance = variances[t] + error / model.series.weightAt(t);
    Censoring limits = model.series.censoring();
    return limits.hides(t)
        ? TruncatedNormal.of(limits.lower()[t], limits.upper()[t], centres[t], Math.sqrt(variance))
            .logMass()
        : logNormal(model.series.y()[t] - centres[t], variance);
  }

  private static double logNormal(double gap, double variance) {
    return -0.5 * (Math.log(2 * Math.PI * variance) + gap * gap / variance);
  }

  private double variance(int t) {
    return Math.max(1e-20, variances[t]);
  }

  /** The nodes lie around the mode, since a large count is far sharper than its predictor's law. */
  private double logOrdinary(Response.Law law, int t) {
    Likelihood row = law.of(t);
    double mode = centres[t];
    double precision = 0;
    double step = Double.POSITIVE_INFINITY;
    for (int i = 0; i < NEWTON_STEPS && !(step * step * precision < 0.01); i++) {
      precision = Math.max(0, row.information(mode)) + 1 / variance(t);
      step = (row.score(mode) + (centres[t] - mode) / variance(t)) / precision;
      mode += Math.max(-1, Math.min(1, step));
    }
    return law.rememberedBase(t) + integrate(t, row::logValue, mode, 1 / precision);
  }

  private double integrate(int t, DoubleUnaryOperator logDensity, double middle, double spread) {
    double width = SPACING * Math.sqrt(spread);
    double total = Double.NEGATIVE_INFINITY;
    for (int node = -NODES; node <= NODES; node++) {
      double gap = middle - centres[t] + node * width;
      total =
          Special.logAdd(
              total, logDensity.applyAsDouble(centres[t] + gap) - 0.5 * gap * gap / variance(t));
    }
    return total + Math.log(width) + logNormal(0, variance(t));
  }
}
