package org.dglmppm.support;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.additive.model.SeasonalIndices;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.additive.model.Transition;
import org.dglmppm.additive.model.Values;

/** One run of an additive model's generative story, which overwrites its responses. */
public final class Simulation {
  public final Values values;
  public final Labels labels;
  public final SeasonalIndices indices;
  public final double[] path;
  public final double[] predictors;

  private final AdditiveModel model;
  private final LabelPrior prior;
  private final SplittableRandom random;
  private final int d;

  /** The first state's covariance must be diagonal. */
  public Simulation(AdditiveModel model, Values values, SplittableRandom random) {
    this.model = model;
    this.values = values;
    this.random = random;
    int n = model.length();
    d = model.layout.dimension();
    prior = new LabelPrior(model, values);
    labels = new Labels(model);
    path = new double[n * d];
    predictors = new double[n];
    indices = new SeasonalIndices(model);
    for (int season = 0; season < model.phases.size(); season++) {
      indices.add(season, drawIndices(model.phases.get(season)));
    }
    double[] start = values.start();
    for (int j = 0; j < d; j++) {
      path[j] = start[j] + normal(start[d + j * d + j]);
    }
    for (int t = 0; t < n; t++) {
      if (t > 0 && model.steps.starts(t)) {
        step(t);
      } else if (t > 0) {
        System.arraycopy(path, (t - 1) * d, path, t * d, d);
        if (labels.scale.length > 0) {
          labels.scale[t] = labels.scale[t - 1];
        }
      }
      predictors[t] = model.signal(t, path, t * d) + path[t * d + 1] + indices.total(t);
      if (!Double.isNaN(model.series.y()[t])) {
        model.series.y()[t] = respond(t);
      }
    }
  }

  /** The steps close the circle by rejection. */
  private double[] drawIndices(Phases phases) {
    double roughness = values.get(AdditiveModel.parameter(phases.term, AdditiveModel.ROUGHNESS));
    double drift = values.get(AdditiveModel.parameter(phases.term, AdditiveModel.INDEX_DRIFT));
    double[] cells = new double[phases.cells()];
    int count = phases.count;
    do {
      for (int phase = 1; phase < count; phase++) {
        cells[phase] = cells[phase - 1] + roughness * random.nextGaussian() / random.nextGaussian();
      }
    } while (random.nextDouble() * (1 + Math.pow(cells[count - 1] / roughness, 2)) > 1);
    double mean = Arrays.stream(cells, 0, count).sum() / count;
    for (int cell = 0; cell < cells.length; cell++) {
      cells[cell] = cell < count ? cells[cell] - mean : cells[cell - count] + normal(drift * drift);
    }
    return cells;
  }

  private double normal(double variance) {
    return Math.sqrt(variance) * random.nextGaussian();
  }

  private void step(int t) {
    int at = t * d;
    Transition move = values.into(t);
    for (int j = 0; j < d; j++) {
      path[at + j] = move.carry[j] * path[at - d + j];
    }
    path[at] += move.lean;
    int[] classes = new int[labels.varianceTrack + 1];
    int step = model.steps.of(t);
    int age = step - model.steps.of(labels.previousBreak(t));
    double forced = prior.renewal.forcedChance(step, model.steps.count());
    if (random.nextDouble() < (forced >= 0 ? forced : prior.renewal.chance(age, step))) {
      prior.drawBreak(classes, random);
    }
    for (int track = 0; track < classes.length; track++) {
      labels.set(track, t, classes[track]);
    }
    for (int track = 0; track < labels.varianceTrack; track++) {
      Component term = model.layout.terms().get(track);
      int size = classes[track];
      for (int j = term.from(); j < term.to(); j++) {
        path[at + j] += values.jumpMean(term, size);
        path[at + j] += normal(move.noise[j] + values.jumpVariance(term, size));
      }
    }
    path[at] += model.layout.hasSlope() ? move.climb(path[at - d + 2], path[at + 2]) : 0;
    if (labels.scale.length > 0) {
      double before = labels.scale[t - 1];
      labels.scale[t] =
          classes[labels.varianceTrack] == 0
              ? before
              : SizeMixture.scaleAfterJump(before, true, random);
    }
    path[at + 1] += normal(values.innovation(t, labels.scaleAt(t)));
  }

  private double respond(int t) {
    SizeMixture mixture = LabelPrior.sizes(model, labels.outlierTrack);
    int size =
        random.nextDouble()
                < prior.outlierRate(t > 0 && labels.tracks[labels.outlierTrack][t - 1] != 0)
            ? mixture.drawClass(random)
            : 0;
    labels.set(labels.outlierTrack, t, size);
    if (model.isNormal()) {
      return predictors[t]
          + normal(values.errorVariance(labels.scaleAt(t), size) / model.series.weightAt(t));
    }
    return size > 0
        ? model.response.outliers.response(
            model.response.trials(t), predictors[t] + model.response.outliers.drawError(random))
        : model.response.at(values, labels).draw(t, predictors[t], random);
  }
}
