package org.dglmppm.additive.posterior;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.smc.AdditiveFilter;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.family.ConjugateFamily;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.posterior.Mixture;
import org.dglmppm.posterior.Readout;

/**
 * Filtered or smoothed outputs of an additive fit, as mixtures of normals over its draws. On a long
 * series neighbouring draws are merged by their moments, which bounds the memory.
 */
public final class AdditiveStates {

  /** Their means and squares then take 64 MB, an eighth of the least default heap. */
  private static final int MOST_CELLS = 4_000_000;

  private final AdditiveDraws fit;
  private final AdditiveModel model;
  private final Outputs outputs;
  private final Conditional conditional;
  private final boolean smoothed;
  private final int d;
  private final int used;
  private final int[] members;

  // For each group of draws, then row, then output: the mean, and the sum of squares about it.
  private final double[][] means;
  private final double[][] squares;
  private final double[] pulled;

  /** The sum over the draws of what structural zeros add to each row's log mean. */
  private final double[] logCounted;

  private int group;
  private Values current;

  /** Reads up to {@code most} draws. */
  public AdditiveStates(AdditiveDraws fit, Readout readout, boolean smoothed, int most) {
    this.fit = fit;
    this.smoothed = smoothed;
    model = fit.model;
    outputs = new Outputs(model, readout);
    d = model.layout.dimension();
    used = Math.min(most, fit.count());
    double cells = (double) model.length() * outputs.count;
    int groups = (int) Math.max(1, Math.min(used, MOST_CELLS / cells));
    Require.heap(
        8 * (cells * (2 * groups + 4) + model.length() * (4.0 * d + 14)),
        "summarising the states",
        "use fewer coefficients");
    members = new int[groups];
    means = new double[groups][(int) cells];
    squares = new double[groups][(int) cells];
    pulled = new double[d];
    logCounted = new double[model.length()];
    conditional = new Conditional(fit, new SplittableRandom(0));
  }

  /** Returns the {@link Mixture#COLUMNS} for each row and output, the mean response last. */
  public double[] summarize(double outputLevel, double responseLevel, Monitor monitor) {
    monitor.expect(used);
    int[] seen = {0};
    fit.visit(
        fit.spaced(used),
        conditional.labels,
        (draw, number) -> {
          group = (int) ((long) seen[0]++ * members.length / used);
          members[group]++;
          current = draw.values();
          if (smoothed) {
            conditional.use(draw);
            conditional.smooth(this::addSmoothed);
          } else {
            conditional.drawn.use(draw);
            addFiltered(draw.values());
          }
          monitor.advance(1);
        });
    int width = Mixture.COLUMNS.size();
    double[] out = new double[means[0].length * width];
    Mixture mixture = new Mixture(ConjugateFamily.named("gaussian"), members.length);
    for (int cell = 0; cell < means[0].length; cell++) {
      monitor.check();
      boolean isResponse = cell % outputs.count == outputs.count - 1;
      double shift = bias(cell) + (isResponse ? model.series.offsetAt(cell / outputs.count) : 0);
      double response = 0;
      mixture.clear();
      for (int g = 0; g < members.length; g++) {
        double weight = (double) members[g] / used;
        double variance = squares[g][cell] / members[g];
        mixture.add(weight, means[g][cell] + shift, variance, 0);
        response += isResponse ? weight * model.meanResponse(means[g][cell] + shift, variance) : 0;
      }
      mixture.summarize(isResponse ? responseLevel : outputLevel, out, cell * width);
      if (isResponse) {
        model.toResponseScale(response, out, cell * width);
      }
    }
    return out;
  }

  /**
   * Modes, stand-in indices and imputations err a little, so outputs are moved onto the chains' own
   * mean.
   */
  private double bias(int cell) {
    if (!smoothed
        || (model.isNormal() && model.phases.isEmpty() && model.series.censoring().isEmpty())) {
      return 0;
    }
    int t = cell / outputs.count;
    outputs.select(t, cell % outputs.count);
    double gap =
        outputs.of(conditional.meanPath, t * d)
            + outputs.indices(conditional.drawn.means, t, cell % outputs.count);
    gap += outputs.isOfMean(cell % outputs.count) ? logCounted[t] / used : 0;
    for (int g = 0; g < members.length; g++) {
      gap -= means[g][cell] * members[g] / used;
    }
    return gap;
  }

  private void add(int t, int output, double ofState, double variance) {
    double mean = ofState + outputs.indices(conditional.drawn.indices, t, output);
    if (model.hasZeros() && outputs.isOfMean(output)) {
      double counted = current.logCounted(conditional.labels.scaleAt(t));
      mean += counted;
      logCounted[t] += output == outputs.count - 1 ? counted : 0;
    }
    int cell = t * outputs.count + output;
    double gap = mean - means[group][cell];
    means[group][cell] += gap / members[group];
    squares[group][cell] += Math.max(0, variance) + gap * (mean - means[group][cell]);
  }

  private void addSmoothed(int t, double[] moments, double[] message) {
    for (int output = 0; output < outputs.count; output++) {
      outputs.select(t, output);
      Arrays.fill(pulled, 0);
      for (int i = 0; i < d; i++) {
        double weight = outputs.weights[i];
        for (int j = 0; weight != 0 && j < d; j++) {
          pulled[j] += weight * moments[d + i * d + j];
        }
      }
      double mean = outputs.of(moments, 0);
      double variance = outputs.of(pulled, 0);
      for (int i = 0; i < d; i++) {
        double across = 0;
        for (int j = 0; j < d; j++) {
          across += message[d + i * d + j] * pulled[j];
        }
        mean += pulled[i] * message[i];
        variance -= pulled[i] * across;
      }
      add(t, output, mean, variance);
    }
  }

  private void addFiltered(Values values) {
    AdditiveFilter filter = new AdditiveFilter(model, conditional.drawn.indices.offsets);
    double[] state = new double[filter.size()];
    for (int t = 0; t < model.length(); t++) {
      filter.enter(t, values, conditional.labels, state);
      filter.observe(values, conditional.labels, state);
      for (int output = 0; output < outputs.count; output++) {
        outputs.select(t, output);
        double[] weights = outputs.weights;
        add(t, output, filter.meanOf(weights, state, 0), filter.varianceOf(weights, state, 0));
      }
    }
  }
}
