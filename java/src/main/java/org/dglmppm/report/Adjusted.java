package org.dglmppm.report;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.dglmppm.data.Series;
import org.dglmppm.data.Steps;
import org.dglmppm.family.Family;
import org.dglmppm.model.Model;

/**
 * The observed steps with their season, covariates and overall slope taken out, on a scale where
 * the noise is about the same at any level. No label of the fit enters, so a rise looks the same
 * whether breaks, drift, outliers or noise explain it.
 */
final class Adjusted {
  /** A step counts for at most so many sds beyond both its neighbours, so a spike is no stretch. */
  private static final double LONE_REACH = 1.25;

  /** In sds: what makes such a step a spike. */
  private static final double SPIKE = 3;

  /** The noise is judged over so many steps to either side. */
  private static final int NEAR = 40;

  final int[] steps;
  final Track track;
  private final Series series;
  private final Family family;
  private final Design design;
  private final Course course;
  private final double[] noise;

  /** The spikes downward, and upward. */
  private final int[] spikes = new int[2];

  private final BitSet spiked = new BitSet();
  private final double linkSlope;

  Adjusted(Model model, Design design, Course course) {
    this.design = design;
    this.course = course;
    series = model.series();
    family = model.family();
    steps =
        IntStream.range(0, model.length())
            .filter(step -> rows(step).findAny().isPresent())
            .toArray();
    double typicalSize =
        Arrays.stream(steps).flatMap(this::rows).mapToDouble(this::size).sum() / steps.length;
    double[] levels = new double[steps.length];
    double[] residuals = new double[steps.length];
    double[] path = new LevelPath(model, design).along(course, List.of());
    for (int i = 0; i < steps.length; i++) {
      double mean = family.inverseLink(path[steps[i]] + design.typicalOffset);
      levels[i] = stabilised(mean * typicalSize, typicalSize);
      residuals[i] = residual(steps[i]);
    }
    linkSlope = medianSlope(Arrays.stream(steps).mapToDouble(step -> path[step]).toArray());
    noise = findNoise(residuals);
    double slope = medianSlope(levels);
    Arrays.setAll(levels, i -> levels[i] + residuals[i] - slope * series.steps().time(steps[i]));
    track =
        new Track(
            IntStream.range(0, steps.length).mapToDouble(i -> tamed(levels, i)).toArray(), noise);
  }

  /** Returns a step's rows that have a response. */
  IntStream rows(int step) {
    return IntStream.range(series.steps().first(step), series.steps().first(step + 1))
        .filter(t -> !Double.isNaN(series.y()[t]) && size(t) > 0);
  }

  /** Returns a row's trials, or the observations that it stands for. */
  double size(int t) {
    return family.hasTrials() ? series.trials()[t] : series.weightAt(t);
  }

  /** Returns the sum of a row's observations. A count is one already. */
  double total(int t) {
    return family.isCount() ? series.y()[t] : series.y()[t] * size(t);
  }

  /** Returns row t's predictor with the level's overall slope in place of the level. */
  double pattern(int t) {
    int step = series.steps().of(t);
    double[] coefficients = course.coefficients(step);
    return predictor(t, coefficients)
        - design.level(coefficients)
        + linkSlope * series.steps().time(step);
  }

  private double predictor(int t, double[] coefficients) {
    return design.offset(t) + design.season(t, coefficients) + design.sum(t, coefficients, false);
  }

  private double residual(int step) {
    double[] coefficients = course.coefficients(step);
    double size = 0;
    double observed = 0;
    double expected = 0;
    for (int t : rows(step).toArray()) {
      size += size(t);
      observed += total(t);
      expected += size(t) * family.inverseLink(predictor(t, coefficients));
    }
    // The logarithm of a Gamma variable has a long lower tail, and its cube root none.
    return !family.isCount() && !family.supports(0, 1) && family.supports(2, 1)
        ? 3 * Math.sqrt(size) * (Math.cbrt(observed / expected) - 1)
        : stabilised(observed, size) - stabilised(expected, size);
  }

  /** Anscombe's transformations give counts an sd of 1, and take amounts with zeros too. */
  double stabilised(double total, double size) {
    if (family.hasTrials()) {
      return 2 * Math.sqrt(size + 0.5) * Math.asin(Math.sqrt((total + 0.375) / (size + 0.75)));
    }
    if (family.isCount()) {
      return 2 * Math.sqrt(total + 0.375);
    }
    if (!family.isNormal() && family.supports(0, 1)) {
      return Math.sqrt(total);
    }
    return Math.sqrt(size) * (family.isNormal() ? total / size : family.saturated(total / size, 1));
  }

  /** Differences between neighbours see the noise, and little of an episode. */
  private double[] findNoise(double[] residuals) {
    int n = steps.length;
    double[] moves = new double[n - 1];
    Arrays.setAll(moves, i -> Math.abs(residuals[i + 1] - residuals[i]));
    double most = 4 * Arrays.stream(moves).average().orElse(0);
    Arrays.setAll(moves, i -> Math.min(most, moves[i]) * Math.sqrt(Math.PI) / 2);
    Arrays.parallelPrefix(moves, Double::sum);
    double[] sds = new double[n];
    for (int i = 0; i < n; i++) {
      int from = Math.max(0, Math.min(n - 1 - 2 * NEAR, i - NEAR));
      int to = Math.min(n - 1, from + 2 * NEAR);
      double near =
          to == from ? 0 : (moves[to - 1] - (from == 0 ? 0 : moves[from - 1])) / (to - from);
      sds[i] =
          Math.max(near, family.isNormal() ? course.noise(steps[i]) : family.isCount() ? 1 : 0);
    }
    return sds;
  }

  private double medianSlope(double[] levels) {
    Steps times = series.steps();
    double[] slopes = new double[steps.length - 1];
    Arrays.setAll(
        slopes,
        i -> (levels[i + 1] - levels[i]) / (times.time(steps[i + 1]) - times.time(steps[i])));
    Arrays.sort(slopes);
    return slopes.length == 0 ? 0 : slopes[slopes.length / 2];
  }

  private double tamed(double[] values, int i) {
    double before = values[i > 0 ? i - 1 : Math.min(1, values.length - 1)];
    double after = i + 1 < values.length ? values[i + 1] : before;
    double beyond =
        values[i] - Math.max(Math.min(before, after), Math.min(Math.max(before, after), values[i]));
    spiked.set(i, Math.abs(beyond) > SPIKE * noise[i]);
    spikes[beyond > 0 ? 1 : 0] += spiked.get(i) ? 1 : 0;
    return values[i] - Math.signum(beyond) * Math.max(0, Math.abs(beyond) - LONE_REACH * noise[i]);
  }

  boolean isSpike(int i) {
    return spiked.get(i);
  }

  /** Returns the share of steps that are spikes in a direction, which is never quite 0. */
  double spikeShare(double direction) {
    return (spikes[direction > 0 ? 1 : 0] + 0.02) / steps.length;
  }
}
