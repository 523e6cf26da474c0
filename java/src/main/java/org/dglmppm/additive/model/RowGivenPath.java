package org.dglmppm.additive.model;

import java.util.SplittableRandom;
import org.dglmppm.data.Censoring;
import org.dglmppm.numeric.TruncatedNormal;

/**
 * What a path says of one row's Normal response. Where autocorrelated noise is the only noise, the
 * path would fix the response, so that row's own noise is summed out.
 */
public final class RowGivenPath {
  private final AdditiveModel model;
  private final Labels labels;
  private final double[] path;
  private final double[] predictors;
  private final int stride;
  private Values values;
  private int t;
  private double mean;
  private double noiseVariance;

  public RowGivenPath(AdditiveModel model, Labels labels, double[] path, double[] predictors) {
    this.model = model;
    this.labels = labels;
    this.path = path;
    this.predictors = predictors;
    stride = model.layout.dimension();
  }

  /** Makes a row the current one. */
  public void read(Values current, int row) {
    values = current;
    t = row;
    mean = predictors[t];
    noiseVariance = 0;
    if (values.ownCorrelation > 0) {
      int at = t * stride + Layout.NOISE;
      double precision = 1 / values.innovationAt(t, labels);
      double pull = t == 0 ? 0 : precision * carry(t) * path[at - stride];
      if (t + 1 < model.length()) {
        double ahead = carry(t + 1) / values.innovationAt(t + 1, labels);
        precision += ahead * carry(t + 1);
        pull += ahead * path[at + stride];
      }
      noiseVariance = 1 / precision;
      mean += pull * noiseVariance - path[at];
    }
  }

  private double carry(int row) {
    return values.into(row).carry[Layout.NOISE];
  }

  public double mean() {
    return mean;
  }

  /** Returns the response's variance as an outlier of this class, or none. */
  public double variance(int outlier) {
    return noiseVariance + errorVariance(outlier);
  }

  private double errorVariance(int outlier) {
    return values.errorVariance(labels.scaleAt(t), outlier) / model.series.weightAt(t);
  }

  /** Returns the law of a censored response, in its sds from the mean. */
  public TruncatedNormal censored(int outlier) {
    Censoring limits = model.series.censoring();
    return TruncatedNormal.of(
        limits.lower()[t], limits.upper()[t], mean, Math.sqrt(variance(outlier)));
  }

  /** Overwrites a censored response with a draw, under its label. */
  public void impute(SplittableRandom random) {
    int outlier = labels.tracks[labels.outlierTrack][t];
    model.series.y()[t] = mean + Math.sqrt(variance(outlier)) * censored(outlier).draw(random);
    redrawNoise(random);
  }

  /** Draws the noise that was summed out, given the response and its label. */
  public void redrawNoise(SplittableRandom random) {
    if (noiseVariance > 0) {
      double error = errorVariance(labels.tracks[labels.outlierTrack][t]);
      double gain = noiseVariance / (noiseVariance + error);
      double predictor =
          mean
              + gain * (model.series.y()[t] - mean)
              + Math.sqrt(gain * error) * random.nextGaussian();
      path[t * stride + Layout.NOISE] += predictor - predictors[t];
      predictors[t] = predictor;
    }
  }
}
