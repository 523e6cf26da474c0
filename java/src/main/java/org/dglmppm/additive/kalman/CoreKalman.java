package org.dglmppm.additive.kalman;

import static org.dglmppm.additive.model.Layout.NOISE;
import static org.dglmppm.additive.model.Layout.SLOPE;

import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Transition;
import org.dglmppm.numeric.Fast;

/**
 * The fast path without covariates, with every moment in a register. In the names, l is the level,
 * n the autocorrelated noise and s the slope. A level alone goes to {@link LevelKalman}.
 */
final class CoreKalman extends Kalman {
  private final boolean hasSlope;
  private final byte[] jumps;
  private final boolean[] moves;
  private final LevelKalman level;

  // Minus twice the log-likelihood so far, and the product of the variances not yet in it.
  private double deviance;
  private double product;

  CoreKalman(Frame frame, Workspace workspace) {
    super(frame, workspace);
    hasSlope = frame.hasSlope;
    jumps = frame.labels.jumps;
    moves = frame.moves;
    level = new LevelKalman(this);
  }

  @Override
  public double filter(int from, int to, double[] moments) {
    return frame.isLevelAlone()
        ? level.filter(from, to, moments, LevelKalman.Keeps.GAINS)
        : filterNoisy(from, to, moments, true);
  }

  @Override
  public double skim(int from, int to, double[] moments) {
    return frame.isLevelAlone()
        ? level.filter(from, to, moments, LevelKalman.Keeps.NOTHING)
        : filterNoisy(from, to, moments, false);
  }

  private double filterNoisy(int from, int to, double[] moments, boolean keeps) {
    if (hasSlope || frame.values().ownCorrelation == 0) {
      return filterAll(from, to, moments);
    }
    double total = 0;
    for (int t = from; t < to; ) {
      int plain = t;
      while (plain < to && frame.plainUntil(plain, plain + 1) == plain) {
        plain++;
      }
      int known = Math.min(to, plain + 1);
      total += filterAll(t, known, moments);
      t = frame.plainUntil(known, to);
      total += t > known ? filterDifferences(known, t, moments, keeps) : 0;
    }
    return total;
  }

  /**
   * Filters plain rows that follow another, when the autocorrelated noise is the only noise. The
   * level then fixes that noise, so its variance is the only one to carry, here as a ratio.
   */
  private double filterDifferences(int from, int to, double[] moments, boolean keeps) {
    double rho = frame.correlation;
    double pull = 1 - rho;
    double innovation = frame.innovation(from);
    double perInnovation = 1 / innovation;
    double drift = frame.unit.noise[Layout.LEVEL] * perInnovation;
    double l = moments[0];
    double above = moments[d] * perInnovation;
    double below = 1;
    double before = frame.plainObservation(from - 1);
    double squares = 0;
    double logs = (to - from) * Fast.log(innovation * perUnit());
    for (int t = from; t < to; t++) {
      double observation = frame.plainObservation(t);
      double difference = observation - rho * before - frame.unit.lean;
      double next = pull * pull * above + (1 + drift) * below;
      double inverse = 1 / next;
      double k = (pull * above + drift * below) * inverse;
      double error = difference - pull * l;
      squares += below * inverse * error * error;
      if (keeps) {
        precision[t] = below * inverse * perInnovation;
        surprise[t] = error * precision[t];
        gain[2 * t] = k;
        gain[2 * t + 1] = 1 - k;
      }
      l = (1 - k * pull) * l + (frame.unit.lean + k * difference);
      above = (1 + rho * rho * drift) * above + drift * below;
      below = next;
      before = observation;
      if (isExtreme(below)) {
        logs += Fast.log(below);
        above *= inverse;
        below = 1;
      }
    }
    double ll = above / below * innovation;
    write(moments, l, before - l, ll, -ll, ll);
    return finish(squares * perInnovation + logs, below, to - from);
  }

  /** Passes over a row that observes nothing, and returns what it adds to the deviance. */
  private double skip(int t) {
    store(t, 0, 0, 0, 0, 0);
    return -2 * frame.logUnobserved(t);
  }

  private double variance(int t, boolean plain, double shared) {
    return plain ? shared / frame.rowWeights.precisions()[t] : frame.variance(t);
  }

  private double filterAll(int from, int to, double[] moments) {
    double l = moments[0];
    double n = moments[1];
    double s = hasSlope ? moments[2] : 0;
    double ll = moments[d];
    double ln = moments[d + 1];
    double nn = moments[2 * d + 1];
    double ls = hasSlope ? moments[5] : 0;
    double ns = hasSlope ? moments[8] : 0;
    double ss = hasSlope ? moments[11] : 0;
    deviance = 0;
    product = 1;
    int rows = 0;
    int plainEnd = from;
    double innovation = 0;
    double shared = 0;
    for (int t = from; t < to; t++) {
      if (t >= plainEnd) {
        plainEnd = frame.plainUntil(t, to);
        innovation = frame.innovation(t);
        shared = frame.values().ownCorrelation > 0 ? 0 : frame.sharedVariance(t);
      }
      boolean plain = t < plainEnd;
      if (plain || moves[t]) {
        Transition step = frame.into(t);
        double[] added = plain || jumps[t] == 0 ? step.noise : shocks;
        double rho = step.carry[NOISE];
        double phi = step.carry[SLOPE];
        double reach = step.climbPerSlope;
        l += reach * s + (added == shocks ? frame.jumpShocks(t, shocks) : step.lean);
        double slopeShock = hasSlope ? added[SLOPE] : 0;
        double passed = step.climbPerShock * slopeShock;
        s *= phi;
        n *= rho;
        ll += reach * (2 * ls + reach * ss) + (step.climbPerShock * passed + added[Layout.LEVEL]);
        ls = phi * (ls + reach * ss) + passed;
        ss = phi * phi * ss + slopeShock;
        ln = rho * (ln + reach * ns);
        ns *= phi * rho;
        nn = rho * rho * nn + innovation;
      }
      double observation = plain ? frame.plainObservation(t) : frame.observation(t);
      if (Double.isNaN(observation)) {
        deviance += skip(t);
        continue;
      }
      double gl = ll + ln;
      double gn = ln + nn;
      double gs = ls + ns;
      double total = atLeast(gl + gn, innovation) + variance(t, plain, shared);
      double w = 1 / total;
      double error = observation - l - n;
      store(t, w, error, gl, gn, gs);
      l += gl * error * w;
      n += gn * error * w;
      s += gs * error * w;
      ll -= gl * gl * w;
      ln -= gl * gn * w;
      nn -= gn * gn * w;
      ls -= gl * gs * w;
      ns -= gn * gs * w;
      ss -= gs * gs * w;
      score(error * error * w, total);
      rows++;
    }
    write(moments, l, n, ll, ln, nn);
    writeSlope(moments, s, ls, ns, ss);
    return finish(deviance, product, rows);
  }

  private void score(double square, double variance) {
    deviance += square;
    product *= variance * perUnit();
    if (isExtreme(product)) {
      deviance += Fast.log(product);
      product = 1;
    }
  }

  /** Takes the innovation's precision and value, and its covariance with each position. */
  private void store(int t, double w, double error, double level, double noise, double slope) {
    precision[t] = w;
    surprise[t] = error * w;
    gain[t * d] = level * w;
    gain[t * d + 1] = noise * w;
    if (hasSlope) {
      gain[t * d + 2] = slope * w;
    }
  }

  private void write(double[] out, double l, double n, double ll, double ln, double nn) {
    out[0] = l;
    out[1] = n;
    out[d] = ll;
    out[d + 1] = ln;
    out[2 * d] = ln;
    out[2 * d + 1] = nn;
  }

  private void writeSlope(double[] out, double s, double ls, double ns, double ss) {
    if (hasSlope) {
      out[2] = s;
      out[5] = ls;
      out[9] = ls;
      out[8] = ns;
      out[10] = ns;
      out[11] = ss;
    }
  }

  @Override
  public void smooth(int from, int to, double[] message, Scores scores) {
    if (frame.isLevelAlone()) {
      level.smooth(from, to, message, scores);
    } else {
      smoothAll(from, to, message, scores);
    }
  }

  private void smoothAll(int from, int to, double[] message, Scores scores) {
    double l = message[0];
    double n = message[1];
    double s = hasSlope ? message[2] : 0;
    double ll = message[d];
    double ln = message[d + 1];
    double nn = message[2 * d + 1];
    double ls = hasSlope ? message[5] : 0;
    double ns = hasSlope ? message[8] : 0;
    double ss = hasSlope ? message[11] : 0;
    for (int t = to - 1; t >= from; t--) {
      double kl = gain[t * d];
      double kn = gain[t * d + 1];
      double ks = hasSlope ? gain[t * d + 2] : 0;
      double gl = ll * kl + ln * kn + ls * ks;
      double gn = ln * kl + nn * kn + ns * ks;
      double gs = ls * kl + ns * kn + ss * ks;
      double error = surprise[t] - (kl * l + kn * n + ks * s);
      double information = precision[t] + (kl * gl + kn * gn + ks * gs);
      l += error;
      n += error;
      ll += information - 2 * gl;
      ln += information - gl - gn;
      nn += information - 2 * gn;
      ls -= gs;
      ns -= gs;
      Transition step = frame.into(t);
      if (scores != null) {
        scores.put(t, Layout.LEVEL, l, ll);
        scores.put(t, d, error, information);
        if (hasSlope) {
          double passed = step.climbPerShock;
          scores.put(t, SLOPE, s + passed * l, ss + passed * (2 * ls + passed * ll));
        }
      }
      if (moves[t]) {
        double rho = step.carry[NOISE];
        if (hasSlope) {
          double phi = step.carry[SLOPE];
          double reach = step.climbPerSlope;
          s = phi * s + reach * l;
          ss = phi * phi * ss + reach * (2 * phi * ls + reach * ll);
          ns = rho * (phi * ns + reach * ln);
          ls = phi * ls + reach * ll;
        }
        n *= rho;
        ln *= rho;
        nn *= rho * rho;
      }
    }
    write(message, l, n, ll, ln, nn);
    writeSlope(message, s, ls, ns, ss);
  }
}
