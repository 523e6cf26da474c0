package org.dglmppm.additive.kalman;

import static org.dglmppm.additive.model.Layout.NOISE;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.kalman.PatternRows.Equations;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Term;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Ldl;

/**
 * Draws one shift for the whole path of covariates that repeat, given the level and the slope, and
 * with it perhaps one jump. Its calls go: read, take a jump out, offer one, weigh, draw, apply.
 */
public final class PatternShift {
  private static final int ROWS_AT_ONCE = 128;

  private final Frame frame;
  private final AdditiveModel model;
  private final PatternRows rows;
  private final int first;
  private final int width;
  private final int n;
  private final Equations all;
  private final Equations later;
  private boolean summed;

  // The unknowns are the shift, and then any jump's coefficients.
  private final double[] precision;
  private final double[] lower;
  private final double[] diagonal;
  private final double[] solution;
  private int size;

  // The jump on offer; with none, the site is n.
  private Term term;
  private int site;
  private double variance;

  // What the path gains: throughout, from the site on, and from the site of the jump taken out.
  private final double[][] gains;
  private final int[] starts = new int[3];

  /** Takes a frame of the whole state. */
  public PatternShift(Frame frame) {
    this.frame = frame;
    model = frame.model;
    rows = new PatternRows(frame);
    first = model.layout.first();
    width = frame.d - first;
    n = model.length();
    all = new Equations(width);
    later = new Equations(width);
    precision = new double[4 * width * width];
    lower = new double[precision.length];
    diagonal = new double[2 * width];
    solution = new double[2 * width];
    gains = new double[starts.length][width];
  }

  /** Whether the covariates repeat, and each one's first value is independent of all else. */
  public static boolean applies(AdditiveModel model) {
    return model.patterns != null
        && IntStream.range(model.layout.first(), model.layout.dimension())
            .allMatch(model::startsApart);
  }

  /** Reads the rows for the calls that follow, with no jump on offer. */
  public void read(double[] path, double[] predictors) {
    rows.read(path, predictors);
    summed = false;
    site = n;
    starts[2] = n;
  }

  /** Leaves out a jump of these sizes, given by position in the state. Only once after a read. */
  public void takeOut(int from, double[] sizes) {
    starts[2] = from;
    Arrays.setAll(gains[2], j -> -sizes[first + j]);
    double[] effects = rows.effects(gains[2]);
    for (int t = from; t < n; t++) {
      rows.residuals[t] -= effects[rows.ofRow[t]];
    }
    summed = false;
  }

  /** Writes roughly what the log-likelihood would gain from such a jump at each row. */
  public void scan(Term jumping, double ofEach, double[] out) {
    PatternContrasts.scan(rows, jumping.from() - first, jumping.to() - first, ofEach, out);
  }

  /** Offers a jump of this variance in each of a term's coefficients, or none at row 0. */
  public void offer(Term jumping, int at, double ofEach) {
    term = jumping;
    site = at == 0 ? n : at;
    variance = ofEach;
    if (site < n) {
      rows.sum(site + 1, later);
    }
  }

  /**
   * Returns the log-likelihood of the first state's moments with the unknowns integrated out, less
   * a constant. It is NaN if a variance of 0 or rounding leaves them no proper law.
   */
  public double logEvidence(double[] start, double[] path) {
    if (!factorise(start, path)) {
      return Double.NaN;
    }
    double deviance = 0;
    for (int j = 0; j < size; j++) {
      double prior = j < width ? start[frame.d + (first + j) * (frame.d + 1)] : variance;
      double gap = j < width ? start[first + j] - path[first + j] : 0;
      deviance += gap * gap / prior + Fast.log(prior * diagonal[j]);
      deviance -= solution[j] * solution[j] / diagonal[j];
    }
    return -0.5 * deviance;
  }

  /**
   * Writes the unknowns' precision as L D L', and their gradient, solved by L, to {@code solution}.
   * Returns whether that is a proper law.
   */
  private boolean factorise(double[] start, double[] path) {
    if (!summed) {
      rows.sum(0, all);
      summed = true;
    }
    size = site < n ? width + term.width() : width;
    for (int j = 0, at = first; j < width; j++, at++) {
      double prior = start[frame.d + at * (frame.d + 1)];
      System.arraycopy(all.information(), j * width, precision, j * size, width);
      precision[j * (size + 1)] += 1 / prior;
      solution[j] = all.gradient()[j] + (start[at] - path[at]) / prior;
    }
    if (site < n) {
      addJump();
    }
    Ldl.decompose(precision, size, lower, diagonal);
    for (int i = 0; i < size; i++) {
      if (!(diagonal[i] > 0 && diagonal[i] < Double.POSITIVE_INFINITY)) {
        return false;
      }
      for (int j = 0; j < i; j++) {
        solution[i] -= lower[i * size + j] * solution[j];
      }
    }
    return true;
  }

  /** The row at the site feels the whole jump, as the row before it has none to pass on. */
  private void addJump() {
    double[] shifted = rows.regressors(site);
    double[] own = rows.covariates[rows.ofRow[site]];
    int offset = term.from() - first - width;
    for (int i = width; i < size; i++) {
      int column = i + offset;
      double weighted = rows.precisions[site] * own[column];
      solution[i] = later.gradient()[column] + weighted * rows.innovation(site);
      for (int j = 0; j <= i; j++) {
        int other = j < width ? j : j + offset;
        precision[i * size + j] =
            later.information()[column * width + other]
                + weighted * (j < width ? shifted[other] : own[other]);
      }
      precision[i * (size + 1)] += 1 / variance;
    }
  }

  /** Draws the unknowns and writes the predictors that they give; false if they have no law. */
  public boolean draw(double[] path, double[] predictors, SplittableRandom random, double[] out) {
    if (!factorise(frame.start(), path)) {
      return false;
    }
    for (int i = size - 1; i >= 0; i--) {
      solution[i] = solution[i] / diagonal[i] + random.nextGaussian() / Math.sqrt(diagonal[i]);
      for (int j = i + 1; j < size; j++) {
        solution[i] -= lower[j * size + i] * solution[j];
      }
    }
    System.arraycopy(solution, 0, gains[0], 0, width);
    starts[1] = site;
    if (site < n) {
      Arrays.fill(gains[1], 0);
      System.arraycopy(solution, width, gains[1], term.from() - first, term.width());
    }
    for (int from = 0, to = endOfStretch(0); from < n; from = to, to = endOfStretch(to)) {
      double[] gain = gainAt(from);
      double[] effects = rows.effects(gain);
      for (int t = from; t < to; t++) {
        double effect = effects[rows.ofRow[t]];
        double added = model.response.isObserved(t) ? effect : effectAt(t, gain);
        out[t] = predictors[t] + (rows.rho > 0 ? added - effect : added);
      }
    }
    return true;
  }

  /** Adds what was last drawn to a path. */
  public void apply(double[] path) {
    for (int from = 0, to = endOfStretch(0); from < n; from = to, to = endOfStretch(to)) {
      double[] gain = gainAt(from);
      if (rows.rho > 0) {
        double[] absorbed = rows.effects(gain);
        for (int t = from; t < to; t++) {
          path[t * frame.d + NOISE] -= absorbed[rows.ofRow[t]];
        }
      }
      raise(path, from, to, gain);
    }
  }

  /** Takes a few rows at a time, as one row's loop is too short and a column's too scattered. */
  private void raise(double[] path, int from, int to, double[] gain) {
    int stride = frame.d;
    for (int t = from; t < to; t += ROWS_AT_ONCE) {
      int end = Math.min(to, t + ROWS_AT_ONCE) * stride;
      for (int j = 0; j < width; j++) {
        double rise = gain[j];
        for (int at = t * stride + first + j; at < end; at += stride) {
          path[at] += rise;
        }
      }
    }
  }

  private int endOfStretch(int from) {
    int end = n;
    for (int start : starts) {
      end = start > from && start < end ? start : end;
    }
    return end;
  }

  private double[] gainAt(int t) {
    double[] gain = new double[width];
    for (int part = 0; part < starts.length; part++) {
      for (int j = 0; starts[part] <= t && j < width; j++) {
        gain[j] += gains[part][j];
      }
    }
    return gain;
  }

  /** A row with no response has no pattern of its own. */
  private double effectAt(int t, double[] gain) {
    double sum = 0;
    for (int j = 0; j < width; j++) {
      sum += model.z[t * width + j] * gain[j];
    }
    return sum;
  }
}
