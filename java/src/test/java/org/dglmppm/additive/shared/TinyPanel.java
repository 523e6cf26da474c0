package org.dglmppm.additive.shared;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Beta;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.support.AdditiveCase;

/**
 * Three series that start apart, one with a gap and one with steps that span two times. Their joint
 * posterior is found by enumerating events and partitions, with the level on a grid.
 */
final class TinyPanel {
  static final int TIMES = 7;
  static final double JUMP = 0.7;

  private static final double RATE = 0.08;
  private static final int[][] PLACES = {{0, 1, 2, 3, 4, 5}, {1, 2, 3, 4, 5, 6}, {0, 2, 3, 5, 6}};
  private static final double[] LEVELS =
      IntStream.range(0, 240).mapToDouble(i -> -5 + 0.05 * i).toArray();

  private final String family;
  private final double[][] y;

  /** By series, and then by partition as a bit for each site. */
  private final double[][] evidence = new double[PLACES.length][];

  /** Each set of events, as its prior weight and then the chance in each gap. */
  private final List<double[]> events = new ArrayList<>();

  TinyPanel(String family) {
    this.family = family;
    double none = Double.NaN;
    y =
        family.equals("gaussian")
            ? new double[][] {
              {1, 1.1, 0.9, 1.2, 1.8, 1.9}, {1.3, 1.2, none, 0.5, 0.4, 0.7}, {0.5, 1, 0.9, 1.6, 1.4}
            }
            : new double[][] {{2, 3, 1, 3, 9, 8}, {7, 8, none, 2, 1, 3}, {1, 3, 2, 8, 6}};
    double[] kernel = new double[LEVELS.length];
    Arrays.setAll(kernel, i -> 0.05 * jumpDensity(0.05 * i));
    for (int i = 0; i < PLACES.length; i++) {
      double[] own = y[i];
      evidence[i] =
          IntStream.range(0, 1 << own.length)
              .mapToDouble(bits -> bits % 2 == 1 ? 0 : evidence(own, bits, kernel))
              .toArray();
    }
    addEvents(new double[TIMES], 1, 0, 1);
  }

  static double jumpSd(int size) {
    return Math.min(AdditiveCase.LARGEST_JUMP, JUMP * SizeMixture.LEVEL.sd(size));
  }

  /** Returns the chances that an event may have, each weighted as a uniform law would. */
  static double[] chancePrior() {
    double[] widths = new double[Events.CHANCES];
    Arrays.setAll(widths, point -> Events.chance(point) * (1 - Events.chance(point)));
    double total = Arrays.stream(widths).sum();
    return Arrays.stream(widths).map(width -> width / total).toArray();
  }

  private static double normal(double x, double sd) {
    return Math.exp(-x * x / sd / sd / 2) / sd / Math.sqrt(2 * Math.PI);
  }

  private static double jumpDensity(double x) {
    SizeMixture sizes = SizeMixture.LEVEL;
    return IntStream.rangeClosed(1, sizes.classes())
        .mapToDouble(k -> sizes.probability(k) * normal(x - JUMP * sizes.mean(k), jumpSd(k)))
        .sum();
  }

  private double evidence(double[] own, int bits, double[] kernel) {
    double sd = Math.sqrt(AdditiveCase.START_VARIANCE);
    double[] mass =
        Arrays.stream(LEVELS).map(x -> normal(x - AdditiveCase.LEVEL_MEAN, sd)).toArray();
    for (int t = 0; t < own.length; t++) {
      double[] moved = new double[mass.length];
      for (int to = 0; to < mass.length; to++) {
        boolean breaks = (bits >> t & 1) == 1;
        moved[to] = breaks ? 0 : mass[to];
        for (int from = 0; breaks && from < mass.length; from++) {
          moved[to] += mass[from] * kernel[Math.abs(to - from)];
        }
        double x = LEVELS[to];
        double density =
            family.equals("gaussian")
                ? normal(own[t] - x, 0.3)
                : Math.exp(own[t] * x - Math.exp(x));
        moved[to] *= Double.isNaN(own[t]) ? 1 : density;
      }
      mass = moved;
    }
    return Arrays.stream(mass).sum();
  }

  private void addEvents(double[] chances, int firstGap, int count, double weight) {
    double[] entry = chances.clone();
    entry[0] = weight * Math.exp(Beta.logBeta(1 + count, 2 * (TIMES - 1) - count));
    events.add(entry);
    for (int gap = firstGap; gap < TIMES; gap++) {
      for (int point = 0; point < Events.CHANCES; point++) {
        chances[gap] = Events.chance(point);
        addEvents(chances, gap + Events.SPACING, count + 1, weight * chancePrior()[point]);
      }
      chances[gap] = 0;
    }
  }

  List<JointChain.Series> series() {
    return IntStream.range(0, PLACES.length)
        .mapToObj(
            i -> {
              AdditiveCase source = new AdditiveCase(family, y[i]);
              source.fix(AdditiveModel.RATE, RATE).fix(AdditiveModel.OUTLIER_RATE, 0);
              return new JointChain.Series(source.model(), PLACES[i], i);
            })
        .toList();
  }

  /** Returns a series' evidence under further chances by site, and then each site's posterior. */
  double[] breakProbabilities(int series, double[] chances) {
    double[] sums = new double[chances.length];
    for (int bits = 0; bits < evidence[series].length; bits += 2) {
      double weight = evidence[series][bits];
      for (int site = 1; site < sums.length; site++) {
        double quiet = (1 - RATE) * (1 - chances[site]);
        weight *= (bits >> site & 1) == 1 ? 1 - quiet : quiet;
      }
      for (int site = 0; site < sums.length; site++) {
        sums[site] += site == 0 ? weight : weight * (bits >> site & 1);
      }
    }
    Arrays.setAll(sums, site -> site == 0 ? sums[0] : sums[site] / sums[0]);
    return sums;
  }

  private static int siteOf(int series, int gap) {
    int site = (int) Arrays.stream(PLACES[series]).filter(place -> place < gap).count();
    return site % PLACES[series].length;
  }

  private static double[] bySite(int series, double[] entry) {
    double[] chances = new double[PLACES[series].length];
    for (int gap = 1; gap < TIMES; gap++) {
      chances[siteOf(series, gap)] += entry[gap];
    }
    chances[0] = 0;
    return chances;
  }

  private List<double[]> posteriors(double[] entry) {
    return IntStream.range(0, 3).mapToObj(i -> breakProbabilities(i, bySite(i, entry))).toList();
  }

  /** Returns, by gap and then series, the probability of an event that breaks it and another. */
  double[] takingPart() {
    double[] sums = new double[TIMES * 3];
    double total = 0;
    for (double[] entry : events) {
      List<double[]> own = posteriors(entry);
      double weight = entry[0] * own.get(0)[0] * own.get(1)[0] * own.get(2)[0];
      total += weight;
      for (int gap = 1; gap < TIMES; gap++) {
        int at = gap;
        double[] p = new double[3];
        Arrays.setAll(p, i -> entry[at] == 0 || siteOf(i, at) == 0 ? 0 : own.get(i)[siteOf(i, at)]);
        for (int i = 0; i < 3; i++) {
          sums[3 * gap + i] += weight * p[i] * (1 - (1 - p[(i + 1) % 3]) * (1 - p[(i + 2) % 3]));
        }
      }
    }
    double unit = total;
    return Arrays.stream(sums).map(sum -> sum / unit).toArray();
  }

  /** Returns, by series and then step, the mean chance of an event given the other series. */
  double[] chancesGivenOthers() {
    return IntStream.range(0, 3)
        .mapToObj(this::chancesWithout)
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  private double[] chancesWithout(int series) {
    double[] sums = new double[PLACES[series].length];
    double total = 0;
    for (double[] entry : events) {
      List<double[]> own = posteriors(entry);
      double weight = entry[0] * own.get((series + 1) % 3)[0] * own.get((series + 2) % 3)[0];
      double[] chances = bySite(series, entry);
      Arrays.setAll(sums, site -> sums[site] + weight * chances[site]);
      total += weight;
    }
    double unit = total;
    return Arrays.stream(sums).map(sum -> sum / unit).toArray();
  }
}
