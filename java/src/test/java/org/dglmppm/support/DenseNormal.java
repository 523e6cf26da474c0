package org.dglmppm.support;

import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Values;

/** A textbook Kalman filter and smoother on dense matrices, for a Normal additive model. */
public final class DenseNormal {
  public final RealVector[] filteredMeans;
  public final RealVector[] means;
  public final RealMatrix[] covariances;
  public double logLikelihood;

  public DenseNormal(AdditiveModel model, Values values, Labels labels) {
    int n = model.length();
    int d = model.layout.dimension();
    RealMatrix climb = MatrixUtils.createRealIdentityMatrix(d);
    RealMatrix decay = MatrixUtils.createRealIdentityMatrix(d);
    decay.setEntry(1, 1, values.correlation);
    if (model.layout.hasSlope()) {
      climb.setEntry(0, 2, 1);
      decay.setEntry(2, 2, values.damping);
    }
    RealMatrix step = climb.multiply(decay);
    double[] start = values.start();
    RealVector[] priorMeans = new RealVector[n];
    RealMatrix[] priors = new RealMatrix[n];
    means = new RealVector[n];
    covariances = new RealMatrix[n];
    priorMeans[0] = new ArrayRealVector(start, 0, d);
    priors[0] =
        MatrixUtils.createRealDiagonalMatrix(
            IntStream.range(0, d).mapToDouble(j -> start[d + j * d + j]).toArray());
    for (int t = 0; t < n; t++) {
      if (t > 0 && !model.steps.starts(t)) {
        priorMeans[t] = means[t - 1];
        priors[t] = covariances[t - 1];
      } else if (t > 0) {
        priorMeans[t] = step.operate(means[t - 1]);
        RealMatrix noise = shocks(model, values, labels, t, priorMeans[t]);
        priors[t] = sandwich(step, covariances[t - 1]).add(sandwich(climb, noise));
      }
      observe(
          model,
          t,
          priorMeans[t],
          priors[t],
          values.errorVariance(labels.scaleAt(t), labels.tracks[labels.outlierTrack][t])
              / model.series.weightAt(t));
    }
    filteredMeans = means.clone();
    for (int t = n - 2; t >= 0; t--) {
      if (!model.steps.starts(t + 1)) {
        means[t] = means[t + 1];
        covariances[t] = covariances[t + 1];
        continue;
      }
      // Without autocorrelation the noise's position is empty, and any variance there will do.
      RealMatrix later = priors[t + 1].copy();
      later.addToEntry(1, 1, values.correlation == 0 ? 1 : 0);
      RealMatrix gain =
          covariances[t]
              .multiply(step.transpose())
              .multiply(new LUDecomposition(later, 0).getSolver().getInverse());
      means[t] = means[t].add(gain.operate(means[t + 1].subtract(priorMeans[t + 1])));
      covariances[t] =
          covariances[t].add(sandwich(gain, covariances[t + 1].subtract(priors[t + 1])));
    }
  }

  private static RealMatrix sandwich(RealMatrix outer, RealMatrix inner) {
    return outer.multiply(inner).multiply(outer.transpose());
  }

  private static RealMatrix shocks(
      AdditiveModel model, Values values, Labels labels, int t, RealVector mean) {
    RealMatrix noise = MatrixUtils.createRealDiagonalMatrix(values.drift);
    noise.setEntry(
        1, 1, values.correlatedVariance(labels.scaleAt(t)) * (1 - Math.pow(values.correlation, 2)));
    mean.addToEntry(0, values.lean);
    for (int track = 0; track < labels.varianceTrack; track++) {
      Component term = model.layout.terms().get(track);
      for (int j = term.from(); j < term.to(); j++) {
        mean.addToEntry(j, values.jumpMean(term, labels.tracks[track][t]));
        noise.addToEntry(j, j, values.jumpVariance(term, labels.tracks[track][t]));
      }
    }
    return noise;
  }

  private void observe(
      AdditiveModel model, int t, RealVector mean, RealMatrix prior, double noise) {
    means[t] = mean;
    covariances[t] = prior;
    if (Double.isNaN(model.series.y()[t])) {
      return;
    }
    int width = model.layout.regressors();
    RealVector row =
        new ArrayRealVector(model.layout.first())
            .append(new ArrayRealVector(model.z, t * width, width));
    row.setEntry(0, 1);
    row.setEntry(1, 1);
    RealVector pulled = prior.operate(row);
    double variance = row.dotProduct(pulled) + noise;
    double error = model.series.y()[t] - model.series.offsetAt(t) - row.dotProduct(mean);
    logLikelihood -= (Math.log(2 * Math.PI * variance) + error * error / variance) / 2;
    means[t] = mean.add(pulled.mapMultiply(error / variance));
    covariances[t] = prior.subtract(pulled.outerProduct(pulled).scalarMultiply(1 / variance));
  }
}
