package org.dglmppm.additive.mcmc.moves.indices;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.moves.path.PathEdits;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Tridiagonal;

/**
 * Passes a pattern between a long season's indices and whatever else can hold it: the harmonics, a
 * covariate that repeats with the season, or the indices of a shorter season that divides it. The
 * data see only the sum, so with either side held the other could not move.
 */
public final class IndexTrades implements Move {
  /** A column is traded if its means by phase have this share of its variance. */
  private static final double LEAST_SHARE = 0.9;

  /** A position of the state, with its loading's mean, and by phase its gap from that. */
  private record Column(int position, double mean, double[] shape) {}

  private final ChainState state;
  private final AdditiveModel model;
  private final SplittableRandom random;
  private final PathEdits edits;
  private final List<List<Column>> columns;
  private final List<int[]> multiples;
  private final Tridiagonal line = new Tridiagonal(Phases.MOST);

  public IndexTrades(MoveContext context) {
    state = context.state();
    model = state.model;
    random = context.random();
    edits = new PathEdits(context.views());
    columns = model.phases.stream().map(this::findColumns).toList();
    multiples = model.phases.stream().map(this::findMultiples).toList();
  }

  private int[] findMultiples(Phases shorter) {
    return IntStream.range(0, model.phases.size())
        .filter(longer -> shorter.divides(model.phases.get(longer)))
        .toArray();
  }

  private double loading(int t, int position) {
    return model.z[t * model.layout.regressors() + position - model.layout.first()];
  }

  private List<Column> findColumns(Phases phases) {
    int[][] rows = phases.rowsByPhase();
    List<Column> found = new ArrayList<>();
    for (int j = model.layout.first(); j < model.layout.dimension(); j++) {
      int position = j;
      double[] shape = new double[phases.count];
      Arrays.setAll(
          shape,
          k -> Arrays.stream(rows[k]).mapToDouble(t -> loading(t, position)).average().orElse(0));
      double mean = Arrays.stream(shape).average().orElse(0);
      double left = 0;
      double all = 0;
      for (int t = 0; t < model.length(); t++) {
        left += Math.pow(loading(t, j) - shape[phases.cellOf[t] % phases.count], 2);
        all += Math.pow(loading(t, j) - mean, 2);
      }
      Arrays.setAll(shape, k -> shape[k] - mean);
      if (left < (1 - LEAST_SHARE) * all) {
        found.add(new Column(j, mean, shape));
      }
    }
    return found;
  }

  @Override
  public void apply(Metropolis rule) {
    for (int season = 0; season < columns.size(); season++) {
      tradeColumns(season, rule);
      for (int longer : multiples.get(season)) {
        tradeIndices(season, longer);
        rule.countGibbsDraw();
      }
    }
  }

  /** Draws each coefficient's gain from the priors; the rows judge what does not cancel. */
  private void tradeColumns(int season, Metropolis rule) {
    Phases phases = model.phases.get(season);
    Quadratic steps = new Quadratic(phases.count);
    steps.addSteps(state, season, -1, random);
    int d = model.layout.dimension();
    double[] start = state.values.start();
    double[] gains = new double[d];
    double[] taken = new double[phases.count];
    List<Column> waiting = new ArrayList<>(columns.get(season));
    while (!waiting.isEmpty()) {
      Column column = waiting.remove(random.nextInt(waiting.size()));
      int j = column.position;
      double variance = start[d + j * (d + 1)];
      if (variance > 0) {
        double precision = steps.curvature(column.shape) + 1 / variance;
        double slope = steps.slope(column.shape) + (start[j] - state.path[j]) / variance;
        gains[j] = (slope + Math.sqrt(precision) * random.nextGaussian()) / precision;
        gains[Layout.LEVEL] -= gains[j] * column.mean;
        steps.advance(column.shape, gains[j]);
        Arrays.setAll(taken, k -> taken[k] + gains[j] * column.shape[k]);
      }
    }
    double shift = gains[Layout.LEVEL];
    Arrays.setAll(
        edits.changes,
        t -> shift + model.regression(t, gains, 0) - taken[phases.cellOf[t] % phases.count]);
    double logOdds =
        -shift * (state.path[Layout.LEVEL] - start[Layout.LEVEL] + shift / 2) / start[d];
    if (edits.tryRows(0, model.length(), logOdds, rule)) {
      addRepeated(season, taken, -1);
      for (int at = 0; at < state.path.length; at += d) {
        for (int j = 0; j < d; j++) {
          state.path[at + j] += gains[j];
        }
      }
    }
  }

  private void tradeIndices(int shorter, int longer) {
    int count = model.phases.get(shorter).count;
    Quadratic steps = new Quadratic(count);
    steps.addSteps(state, shorter, 1, random);
    steps.addSteps(state, longer, -1, random);
    double[] pattern = new double[count];
    steps.drawArc(1, count - 1, new boolean[count], line, random, pattern);
    double mean = Arrays.stream(pattern).average().orElse(0);
    Arrays.setAll(pattern, k -> pattern[k] - mean);
    addRepeated(shorter, pattern, 1);
    addRepeated(longer, pattern, -1);
  }

  private void addRepeated(int season, double[] pattern, int sign) {
    double[] changes = new double[model.phases.get(season).cells()];
    Arrays.setAll(changes, cell -> sign * pattern[cell % pattern.length]);
    state.indices.add(season, changes);
  }
}
