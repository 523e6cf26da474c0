package org.dglmppm.additive.posterior;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.ToDoubleBiFunction;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.kalman.Kalman;
import org.dglmppm.additive.kalman.PathSampler;
import org.dglmppm.additive.kalman.PseudoObservations;
import org.dglmppm.additive.kalman.Scores;
import org.dglmppm.additive.kalman.Workspace;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Response;
import org.dglmppm.additive.model.RowGivenPath;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.additive.store.DrawCodec;
import org.dglmppm.additive.store.Means;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Variates;

/**
 * The posterior of the path given one stored draw's labels and parameters. It is exact in the
 * Normal family, and elsewhere is the normal approximation near its mode.
 */
final class Conditional {
  /** Exact independence steps that each drawn path gets, outside the Normal family. */
  private static final int CORRECTIONS = 4;

  /** The sweeps that each draw's censored Normal responses get. */
  private static final int IMPUTATIONS = 8;

  /** Rows between the filtered moments kept for the backward pass. */
  private static final int STRETCH = 128;

  /** Takes a row's filtered moments and the message from the rows after it. */
  interface Visitor {
    void visit(int t, double[] moments, double[] message);
  }

  final Labels labels;
  final DrawnIndices drawn;
  final Means means;

  /** The posterior mean of the path over all draws. */
  final double[] meanPath;

  private final AdditiveModel model;
  private final Frame frame;
  final Kalman kalman;
  private final PathSampler sampler;
  private final PseudoObservations pseudo;
  private final PseudoObservations overall;
  private final double[] predictors;
  private final SplittableRandom random;

  Conditional(AdditiveDraws fit, SplittableRandom random) {
    this.random = random;
    model = fit.model.forImputing();
    labels = new Labels(model);
    means = fit.means();
    drawn = new DrawnIndices(model, means.indices());
    frame = new Frame(model, labels, Frame.Scope.ALL, drawn.indices.offsets);
    Workspace workspace = new Workspace(model);
    kalman = Kalman.of(frame, workspace);
    sampler = new PathSampler(kalman, workspace, random);
    predictors = new double[model.length()];
    meanPath = means.path();
    pseudo = model.isNormal() ? null : new PseudoObservations(model);
    overall = model.isNormal() ? null : new PseudoObservations(model);
    if (overall != null) {
      double[] anchors = new double[model.length()];
      Arrays.setAll(anchors, this::meanPredictor);
      overall.anchor(anchors);
    }
  }

  /** Takes a draw, once its labels have been read into {@link #labels}. */
  void use(DrawCodec.Draw draw) {
    Values values = draw.values();
    drawn.use(draw);
    if (pseudo != null) {
      Response.Law law = model.response.at(values, labels);
      overall.fit(law);
      frame.use(values, overall);
      sampler.mean(predictors);
      pseudo.anchor(predictors.clone());
      pseudo.fit(law);
    }
    frame.use(values, pseudo);
    if (model.isNormal() && !model.series.censoring().isEmpty()) {
      impute(values);
    }
  }

  /** Draws the censored responses by Gibbs sweeps, from the mean path. */
  private void impute(Values values) {
    double[] path = sampler.path();
    System.arraycopy(meanPath, 0, path, 0, meanPath.length);
    Arrays.setAll(predictors, this::meanPredictor);
    RowGivenPath row = new RowGivenPath(model, labels, path, predictors);
    for (int sweep = 0; sweep < IMPUTATIONS; sweep++) {
      if (sweep > 0) {
        sampler.draw(0, model.length(), frame.start(), 0, predictors);
      }
      for (int t : model.response.censoredRows()) {
        row.read(values, t);
        row.impute(random);
      }
    }
  }

  private double meanPredictor(int t) {
    return model.signal(t, meanPath, t * frame.d)
        + meanPath[t * frame.d + Layout.NOISE]
        + drawn.means.total(t);
  }

  /** Visits the rows from the last to the first. */
  void smooth(Visitor visitor) {
    int n = model.length();
    double[][] checkpoints = new double[(n + STRETCH - 1) / STRETCH][];
    double[] moments = frame.start();
    for (int i = 0; i < checkpoints.length; i++) {
      checkpoints[i] = moments.clone();
      if (i < checkpoints.length - 1) {
        kalman.filter(i * STRETCH, (i + 1) * STRETCH, moments);
      }
    }
    double[][] filtered = new double[Math.min(n, STRETCH)][moments.length];
    double[] message = new double[moments.length];
    for (int i = checkpoints.length - 1; i >= 0; i--) {
      int from = i * STRETCH;
      int to = Math.min(n, from + STRETCH);
      for (int t = from; t < to; t++) {
        kalman.filter(t, t + 1, checkpoints[i]);
        System.arraycopy(checkpoints[i], 0, filtered[t - from], 0, moments.length);
      }
      for (int t = to - 1; t >= from; t--) {
        visitor.visit(t, filtered[t - from], message);
        kalman.smooth(t, t + 1, message, null);
      }
    }
  }

  /** Writes the mean and variance of each observed row's predictor, given all the other rows. */
  void cavities(double[] centres, double[] variances) {
    int n = model.length();
    Scores scores = new Scores(frame.d, n);
    kalman.filter(0, n, frame.start());
    scores.begin(0, n, null);
    kalman.smooth(0, n, new double[frame.d * (frame.d + 1)], scores);
    for (int t = 0; t < n; t++) {
      cavity(scores, t, centres, variances);
    }
    if (pseudo != null && labels.count(labels.outlierTrack) > 0) {
      // The filter has not seen these rows anyway.
      smooth(
          (t, moments, message) -> {
            if (labels.tracks[labels.outlierTrack][t] != 0) {
              smoothPredictor(t, moments, message, centres, variances);
            }
          });
    }
  }

  /** Does so for one row, and returns the log density that the filter gives its observation. */
  double cavity(Scores scores, int t, double[] centres, double[] variances) {
    double spread = 1 / scores.curvature(t, scores.observation);
    double slope = scores.slope(t, scores.observation);
    centres[t] = frame.observation(t) + offset(t) - spread * slope;
    variances[t] = Math.max(0, spread - frame.variance(t));
    return -0.5 * (Fast.log(2 * Math.PI * spread) + spread * slope * slope);
  }

  private double offset(int t) {
    return model.series.offsetAt(t) + drawn.indices.total(t);
  }

  private void smoothPredictor(
      int t, double[] moments, double[] message, double[] centres, double[] variances) {
    int d = frame.d;
    ToDoubleBiFunction<double[], Integer> loaded =
        (point, at) -> point[at] + point[at + Layout.NOISE] + model.regression(t, point, at);
    double[] pulled = new double[d];
    Arrays.setAll(pulled, j -> loaded.applyAsDouble(moments, d + j * d));
    centres[t] = offset(t) + loaded.applyAsDouble(moments, 0);
    variances[t] = loaded.applyAsDouble(pulled, 0);
    for (int j = 0; j < d; j++) {
      centres[t] += pulled[j] * message[j];
      for (int k = 0; k < d; k++) {
        variances[t] -= pulled[j] * message[d + j * d + k] * pulled[k];
      }
    }
  }

  /** Draws the state at every row. */
  void draw(double[] path) {
    double held = Double.NEGATIVE_INFINITY;
    for (int i = 0; i <= (pseudo == null ? 0 : CORRECTIONS); i++) {
      sampler.draw(0, model.length(), frame.start(), 0, predictors);
      double error = pseudo == null ? 0 : logError();
      if (i == 0 || Variates.logUniform(random) < error - held) {
        held = error;
        System.arraycopy(sampler.path(), 0, path, 0, path.length);
      }
    }
  }

  private double logError() {
    Response.Law law = model.response.at(frame.values(), labels);
    return pseudo.judge(law, predictors, labels, 0, model.length()).logError();
  }
}
