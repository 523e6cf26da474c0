package org.dglmppm.additive.kalman;

import static org.dglmppm.additive.model.Layout.LEVEL;
import static org.dglmppm.additive.model.Layout.NOISE;
import static org.dglmppm.additive.model.Layout.SLOPE;

import java.util.Arrays;
import org.dglmppm.additive.model.Patterns;
import org.dglmppm.numeric.Fast;

/**
 * Filters a whole series whose covariates repeat. Its state holds each pattern's effect in place of
 * the coefficients, so a row reads one column of their covariance instead of multiplying by it, and
 * that covariance is brought up to date only every fourth row. Names are as in {@link CoreKalman}.
 */
final class PatternKalman {
  private final Kalman owner;
  private final Frame frame;
  private final Patterns patterns;
  private final int d;
  private final int first;
  private final int count;

  // The effects' means, and their covariances with the level, the noise and the slope.
  private final double[] means;
  private final double[] withLevel;
  private final double[] withNoise;
  private final double[] withSlope;

  /** Their own covariance, without the drift so far or the rows still pending. */
  private final double[][] own;

  private final double[][] drift;

  // Each pending row's covariance with the effects, and its precision.
  private final double[][] pending;
  private final double[] precisions = new double[4];

  private double l;
  private double n;
  private double s;
  private double ll;
  private double ln;
  private double nn;
  private double ls;
  private double ns;
  private double ss;
  private int steps;
  private double deviance;
  private double product;

  PatternKalman(Kalman owner) {
    this.owner = owner;
    frame = owner.frame;
    patterns = frame.model.patterns;
    d = frame.d;
    first = frame.model.layout.first();
    count = patterns.covariates().length;
    means = new double[count];
    withLevel = new double[count];
    withNoise = new double[count];
    withSlope = new double[count];
    own = new double[count][count];
    drift = new double[count][count];
    pending = new double[precisions.length][count];
  }

  /** Returns the log-likelihood, and may keep the gains, as those of the coefficients. */
  double filter(boolean keeps) {
    begin(frame.start());
    int rows = 0;
    for (int t = 0; t < frame.model.length(); t++) {
      if (frame.moves[t]) {
        evolve(t);
      }
      rows += observe(t, keeps) ? 1 : 0;
      if (t % 4 == 3) {
        catchUp();
      }
      if (Kalman.isExtreme(product)) {
        deviance += Fast.log(product);
        product = 1;
      }
    }
    return owner.finish(deviance, product, rows);
  }

  private void begin(double[] start) {
    boolean sloped = frame.hasSlope;
    l = start[LEVEL];
    n = start[NOISE];
    s = sloped ? start[SLOPE] : 0;
    ll = start[d];
    ln = start[d + NOISE];
    nn = start[2 * d + NOISE];
    ls = sloped ? start[d + SLOPE] : 0;
    ns = sloped ? start[2 * d + SLOPE] : 0;
    ss = sloped ? start[3 * d + SLOPE] : 0;
    double[] across = new double[d];
    for (int i = 0; i < count; i++) {
      means[i] = effect(i, start, 0);
      for (int j = 0; j < d; j++) {
        across[j] = effect(i, start, d + j * d);
      }
      withLevel[i] = across[LEVEL];
      withNoise[i] = across[NOISE];
      withSlope[i] = sloped ? across[SLOPE] : 0;
      for (int j = 0; j <= i; j++) {
        own[i][j] = effect(j, across, 0);
        own[j][i] = own[i][j];
      }
      Arrays.fill(drift[i], 0);
    }
    spread(frame.unit.noise, drift);
    Arrays.fill(precisions, 0);
    steps = 0;
    deviance = 0;
    product = 1;
  }

  private double effect(int pattern, double[] state, int at) {
    double[] covariates = patterns.covariates()[pattern];
    double sum = 0;
    for (int j = 0; j < covariates.length; j++) {
      sum += covariates[j] * state[at + first + j];
    }
    return sum;
  }

  /** Adds to a covariance of the effects what these variances of the coefficients give. */
  private void spread(double[] variances, double[][] target) {
    double[] scaled = new double[d];
    for (int i = 0; i < count; i++) {
      for (int j = first; j < d; j++) {
        scaled[j] = variances[j] * patterns.covariates()[i][j - first];
      }
      for (int j = 0; j <= i; j++) {
        target[i][j] += effect(j, scaled, 0);
        target[j][i] = target[i][j];
      }
    }
  }

  private void evolve(int t) {
    double rho = frame.correlation;
    double phi = frame.hasSlope ? frame.unit.carry[SLOPE] : 1;
    boolean breaks = frame.labels.jumps[t] > 0;
    double[] added = breaks ? owner.shocks : frame.unit.noise;
    s *= phi;
    ns *= phi * rho;
    l += s + (breaks ? frame.jumpShocks(t, added) : frame.unit.lean);
    n *= rho;
    ss = phi * phi * ss + (frame.hasSlope ? added[SLOPE] : 0);
    ll += 2 * phi * ls + ss + added[LEVEL];
    ls = phi * ls + ss;
    ln = rho * ln + ns;
    nn = rho * rho * nn + frame.innovation(t);
    for (int j = 0; frame.hasSlope && j < count; j++) {
      withSlope[j] *= phi;
      withLevel[j] += withSlope[j];
    }
    if (breaks && !Arrays.equals(added, first, d, frame.unit.noise, first, d)) {
      spread(added, own);
    } else {
      steps++;
    }
  }

  /** Takes in a row, and the decay of the noise's covariances on the way to it. */
  private boolean observe(int t, boolean keeps) {
    int p = patterns.ofRow()[t];
    double rho = frame.moves[t] ? frame.correlation : 1;
    double[] u0 = pending[(t + 1) % 4];
    double[] u1 = pending[(t + 2) % 4];
    double[] u2 = pending[(t + 3) % 4];
    double c0 = precisions[(t + 1) % 4] * u0[p];
    double c1 = precisions[(t + 2) % 4] * u1[p];
    double c2 = precisions[(t + 3) % 4] * u2[p];
    double[] column = own[p];
    double[] drifts = drift[p];
    double gl = ll + ln + withLevel[p];
    double gn = ln + nn + rho * withNoise[p];
    double gs = ls + ns + withSlope[p];
    double gp = column[p] + steps * drifts[p] - (c0 * u0[p] + c1 * u1[p] + c2 * u2[p]);
    double spread = gl + gn + gp + withLevel[p] + rho * withNoise[p];
    double error = frame.observation(t) - l - n - means[p];
    boolean seen = !Double.isNaN(error);
    double total = seen ? Kalman.atLeast(spread, frame.innovation(t)) + frame.variance(t) : 0;
    double w = seen ? 1 / total : 0;
    double surprise = seen ? error * w : 0;
    double kl = gl * w;
    double kn = gn * w;
    double ks = gs * w;
    double elapsed = steps;
    double[] u = pending[t % 4];
    for (int j = 0; j < count; j++) {
      double noise = rho * withNoise[j];
      double caught = column[j] + elapsed * drifts[j] - (c0 * u0[j] + c1 * u1[j] + c2 * u2[j]);
      double g = caught + (withLevel[j] + noise);
      u[j] = g;
      means[j] += g * surprise;
      withLevel[j] -= g * kl;
      withNoise[j] = noise - g * kn;
    }
    for (int j = 0; frame.hasSlope && j < count; j++) {
      withSlope[j] -= u[j] * ks;
    }
    precisions[t % 4] = w;
    updateCore(gl, gn, gs, w, surprise);
    deviance += seen ? error * surprise : -2 * frame.logUnobserved(t);
    product *= seen ? total * owner.perUnit() : 1;
    if (keeps) {
      keep(t, kl, kn, ks, surprise);
    }
    return seen;
  }

  private void updateCore(double gl, double gn, double gs, double w, double surprise) {
    l += gl * surprise;
    n += gn * surprise;
    s += gs * surprise;
    ll -= gl * w * gl;
    ln -= gl * w * gn;
    nn -= gn * w * gn;
    ls -= gl * w * gs;
    ns -= gn * w * gs;
    ss -= gs * w * gs;
  }

  private void keep(int t, double kl, double kn, double ks, double surprise) {
    double[] u = pending[t % 4];
    owner.precision[t] = precisions[t % 4];
    owner.surprise[t] = surprise;
    owner.gain[t * d + LEVEL] = kl;
    owner.gain[t * d + NOISE] = kn;
    owner.gain[t * d + SLOPE] = ks;
    for (int i = first; i < d; i++) {
      double[] weights = patterns.inverse()[i - first];
      double sum = 0;
      for (int j = 0; j < count; j++) {
        sum += weights[j] * u[j];
      }
      owner.gain[t * d + i] = sum * owner.precision[t];
    }
  }

  private void catchUp() {
    double[] u0 = pending[0];
    double[] u1 = pending[1];
    double[] u2 = pending[2];
    double[] u3 = pending[3];
    for (int i = 0; i < count; i++) {
      double c0 = precisions[0] * u0[i];
      double c1 = precisions[1] * u1[i];
      double c2 = precisions[2] * u2[i];
      double c3 = precisions[3] * u3[i];
      double[] row = own[i];
      for (int j = 0; j <= i; j++) {
        row[j] -= (c0 * u0[j] + c1 * u1[j]) + (c2 * u2[j] + c3 * u3[j]);
        own[j][i] = row[j];
      }
    }
    Arrays.fill(precisions, 0);
  }
}
