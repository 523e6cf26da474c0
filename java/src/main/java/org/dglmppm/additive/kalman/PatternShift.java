package org.dglmppm.additive.kalman;

import static org.dglmppm.additive.model.Layout.NOISE;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Patterns;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Ldl;

/**
 * Draws one shift for the whole path of covariates that repeat, given the level and the slope. The
 * rows enter only through sums by pattern, so their cost does not grow with the coefficients. Where
 * autocorrelated noise is the only noise, it takes up the shift.
 */
public final class PatternShift {
  private final Frame frame;
  private final AdditiveModel model;
  private final Patterns patterns;
  private final int first;
  private final int width;
  private final int count;

  // Sums by the pattern of the row before (the last place is for none) and then that of the row.
  private final double[] weights;
  private final double[] pulls;

  // What the rows say of the shift: the lower triangle of a precision, and a gradient.
  private final double[] information;
  private final double[] gradient;

  private final double[] precision;
  private final double[] lower;
  private final double[] diagonal;
  private final double[] row;
  private final double[] shift;
  private final double[] effects;

  /** Takes a frame of the whole state. */
  public PatternShift(Frame frame) {
    this.frame = frame;
    model = frame.model;
    patterns = model.patterns;
    first = model.layout.first();
    width = frame.d - first;
    count = patterns.covariates().length;
    weights = new double[(count + 1) * count];
    pulls = new double[weights.length];
    information = new double[width * width];
    gradient = new double[width];
    precision = new double[information.length];
    lower = new double[precision.length];
    diagonal = new double[width];
    row = new double[width];
    shift = new double[width];
    effects = new double[count];
  }

  /** Whether the covariates repeat, and each one's first value is independent of all else. */
  public static boolean applies(AdditiveModel model) {
    return model.patterns != null
        && IntStream.range(model.layout.first(), model.layout.dimension())
            .allMatch(model::startsApart);
  }

  /** Sums the rows for the calls that follow. */
  public void read(double[] path, double[] predictors) {
    double rho = frame.values().ownCorrelation;
    Arrays.fill(weights, 0);
    Arrays.fill(pulls, 0);
    if (rho > 0) {
      sumInnovations(path, rho);
    } else {
      sumErrors(predictors);
    }
    buildEquations(rho);
  }

  /**
   * Returns the log-likelihood of the first state's moments with the shift integrated out, less a
   * constant. It is NaN if a variance of 0 or rounding leaves the shift no proper law.
   */
  public double logEvidence(double[] start, double[] path) {
    if (!factorise(start, path)) {
      return Double.NaN;
    }
    double deviance = 0;
    for (int j = 0, at = first; j < width; j++, at++) {
      double variance = start[frame.d + at * (frame.d + 1)];
      double gap = start[at] - path[at];
      deviance += gap * gap / variance + Fast.log(variance * diagonal[j]);
      deviance -= shift[j] * shift[j] / diagonal[j];
    }
    return -0.5 * deviance;
  }

  /**
   * Writes the shift's precision as L D L', and its gradient, solved by L, to {@code shift}.
   * Returns whether that is a proper law.
   */
  private boolean factorise(double[] start, double[] path) {
    System.arraycopy(information, 0, precision, 0, precision.length);
    for (int j = 0, at = first; j < width; j++, at++) {
      double variance = start[frame.d + at * (frame.d + 1)];
      precision[j * (width + 1)] += 1 / variance;
      shift[j] = gradient[j] + (start[at] - path[at]) / variance;
    }
    Ldl.decompose(precision, width, lower, diagonal);
    for (int i = 0; i < width; i++) {
      if (!(diagonal[i] > 0 && diagonal[i] < Double.POSITIVE_INFINITY)) {
        return false;
      }
      for (int j = 0; j < i; j++) {
        shift[i] -= lower[i * width + j] * shift[j];
      }
    }
    return true;
  }

  /** Draws a shift and writes the predictors that it gives; false if there is none to draw. */
  public boolean draw(double[] path, double[] predictors, SplittableRandom random, double[] out) {
    if (!factorise(frame.start(), path)) {
      return false;
    }
    for (int i = width - 1; i >= 0; i--) {
      shift[i] = shift[i] / diagonal[i] + random.nextGaussian() / Math.sqrt(diagonal[i]);
      for (int j = i + 1; j < width; j++) {
        shift[i] -= lower[j * width + i] * shift[j];
      }
    }
    double rho = frame.values().ownCorrelation;
    for (int p = 0; p < count; p++) {
      effects[p] = dot(patterns.covariates()[p], 0);
    }
    for (int t = 0; t < out.length; t++) {
      double effect = effects[patterns.ofRow()[t]];
      double added = model.response.isObserved(t) ? effect : dot(model.z, t * width);
      out[t] = predictors[t] + (rho > 0 ? added - effect : added);
    }
    return true;
  }

  /** Adds the shift last drawn to a path. */
  public void apply(double[] path) {
    boolean absorbed = frame.values().ownCorrelation > 0;
    for (int t = 0, at = 0; t < model.length(); t++, at += frame.d) {
      path[at + NOISE] -= absorbed ? effects[patterns.ofRow()[t]] : 0;
      for (int j = 0; j < width; j++) {
        path[at + first + j] += shift[j];
      }
    }
  }

  private double dot(double[] covariates, int at) {
    double sum = 0;
    for (int j = 0; j < width; j++) {
      sum += covariates[at + j] * shift[j];
    }
    return sum;
  }

  private void add(int before, int t, double weight, double residual) {
    int cell = before * count + patterns.ofRow()[t];
    weights[cell] += weight;
    pulls[cell] += weight * residual;
  }

  private void sumErrors(double[] predictors) {
    for (int t = 0; t < predictors.length; t++) {
      if (!Double.isNaN(frame.observation(t))) {
        add(count, t, 1 / frame.variance(t), frame.responses[t] - predictors[t]);
      }
    }
  }

  private void sumInnovations(double[] path, double rho) {
    add(count, 0, (1 - rho * rho) / frame.innovation(0), path[NOISE]);
    for (int t = 1, at = frame.d + NOISE; t < model.length(); t++, at += frame.d) {
      double innovation = path[at] - rho * path[at - frame.d];
      add(patterns.ofRow()[t - 1], t, 1 / frame.innovation(t), innovation);
    }
  }

  private void buildEquations(double rho) {
    Arrays.fill(information, 0);
    Arrays.fill(gradient, 0);
    double[][] covariates = patterns.covariates();
    for (int cell = 0; cell < weights.length; cell++) {
      int before = cell / count;
      for (int i = 0; weights[cell] > 0 && i < width; i++) {
        row[i] = covariates[cell % count][i] - (before < count ? rho * covariates[before][i] : 0);
        gradient[i] += pulls[cell] * row[i];
        double weighted = weights[cell] * row[i];
        for (int j = 0; j <= i; j++) {
          information[i * width + j] += weighted * row[j];
        }
      }
    }
  }
}
