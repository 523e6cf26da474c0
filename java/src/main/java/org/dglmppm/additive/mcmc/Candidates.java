package org.dglmppm.additive.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.kalman.Scores;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Term;
import org.dglmppm.numeric.Fast;

/** The marks that could be added to a block, each with its exact posterior odds against none. */
final class Candidates {
  /** Odds this far below 1, or below the best so far, on the log scale, would never be drawn. */
  private static final double NEGLIGIBLE = -25;

  /** Beyond this the unit moves up, long before the sums could overflow. */
  private static final double LARGEST = 60;

  private final Block block;
  private final Frame frame;
  private final Labels labels;
  private final Scores scores;
  private final double[] siteLogOdds;

  /** Running sums of the odds, in units of exp(unit). */
  private double[] sums = new double[256];

  private int[] codes = new int[256];
  private int size;
  private double unit;
  private double total;

  Candidates(Block block, int longest) {
    this.block = block;
    frame = block.frame;
    labels = block.labels;
    scores = block.scores;
    siteLogOdds = new double[longest];
  }

  /** Empties the list. Jumps will be offered at every site, or only at {@code forced} if >= 0. */
  void begin(int forced) {
    size = 0;
    unit = 0;
    total = 0;
    Arrays.fill(siteLogOdds, 0, block.to - block.from, Double.NEGATIVE_INFINITY);
    if (forced >= 0) {
      siteLogOdds[forced - block.from] = 0;
    } else if (block.firstSite < block.limit) {
      block.prior.logSiteOdds(
          labels, block.firstSite, block.limit, siteLogOdds, block.firstSite - block.from);
    }
  }

  private void reserve(int more) {
    if (size + more > codes.length) {
      sums = Arrays.copyOf(sums, 2 * (size + more));
      codes = Arrays.copyOf(codes, sums.length);
    }
  }

  /** The odds are sqrt(square) * exp(exponent), which saves a logarithm for each candidate. */
  private void add(int track, int t, int sizeClass, double exponent, double square) {
    if (exponent - unit < NEGLIGIBLE && square <= 1) {
      return;
    }
    if (exponent - unit > LARGEST) {
      rescale(exponent);
    }
    total += Math.sqrt(square) * Fast.exp(exponent - unit);
    sums[size] = total;
    codes[size++] = ((t - block.from) << 16) + (track << 8) + sizeClass;
  }

  private void rescale(double next) {
    double factor = Math.exp(unit - next);
    for (int i = 0; i < size; i++) {
      sums[i] *= factor;
    }
    total *= factor;
    unit = next;
  }

  /** Offers a term's jumps of the classes up to {@code classes}. */
  void addJumps(int track, int classes) {
    Term term = frame.terms.get(track);
    byte[] marks = labels.tracks[track];
    reserve(classes * (block.to - block.from));
    for (int sizeClass = 1; sizeClass <= classes; sizeClass++) {
      double logOdds = block.prior.logOdds(track) + Ladder.of(term).logProbability(sizeClass);
      double mean = frame.values().jumpMean(term, sizeClass);
      double variance = frame.values().jumpVariance(term, sizeClass);
      for (int t = block.firstSite; t < block.limit; t++) {
        double prior = siteLogOdds[t - block.from] + logOdds;
        if (marks[t] != 0 || prior == Double.NEGATIVE_INFINITY) {
          continue;
        }
        if (term.width() > 1) {
          add(track, t, sizeClass, prior + scores.logJointGain(t, variance), 1);
        } else {
          addShock(track, t, sizeClass, term.from(), mean, variance, prior);
        }
      }
    }
  }

  private void addShock(
      int track, int t, int sizeClass, int column, double mean, double variance, double prior) {
    double slope = scores.slope(t, column);
    double curvature = scores.curvature(t, column);
    double shrink = 1 / (1 + variance * curvature);
    double gain = variance * slope * slope + mean * (2 * slope - mean * curvature);
    add(track, t, sizeClass, prior + 0.5 * gain * shrink, shrink);
  }

  /** Offers outliers of the classes up to {@code classes}. */
  void addOutliers(int classes) {
    int track = labels.outlierTrack;
    byte[] marks = labels.tracks[track];
    Ladder ladder = Ladder.NORMAL_OUTLIER;
    boolean normal = frame.model.isNormal();
    reserve(classes * (block.to - block.from));
    for (int t = block.from; t < block.limit; t++) {
      if (marks[t] != 0 || Double.isNaN(frame.observation(t))) {
        continue;
      }
      double logOdds = block.prior.outlierLogOdds(marks, t);
      if (normal) {
        double noise = frame.noise(t);
        for (int sizeClass = 1; sizeClass <= classes; sizeClass++) {
          double prior = logOdds + ladder.logProbability(sizeClass);
          double sd = ladder.sd(sizeClass);
          addShock(track, t, sizeClass, scores.observation, 0, noise * sd * sd, prior);
        }
      } else {
        // Dropping a row divides the likelihood by its density given all the others.
        double slope = scores.slope(t, scores.observation);
        double variance = 1 / scores.curvature(t, scores.observation);
        double gain = frame.outlierGain(t) + 0.5 * slope * slope * variance;
        if (variance < Double.POSITIVE_INFINITY) {
          add(track, t, 1, logOdds + gain, 2 * Math.PI * variance);
        }
      }
    }
  }

  /** Returns the log of the summed odds. */
  double logTotal() {
    return unit + Fast.log(total);
  }

  /** Adds one of the list's marks to the block, in proportion to the odds. */
  void draw(SplittableRandom random) {
    double point = random.nextDouble() * total;
    int i = 0;
    while (i < size - 1 && sums[i] <= point) {
      i++;
    }
    block.set((codes[i] >> 8) & 255, block.from + (codes[i] >> 16), codes[i] & 255);
  }
}
