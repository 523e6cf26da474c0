package org.dglmppm.additive.posterior;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.dglmppm.additive.kalman.Kalman;
import org.dglmppm.additive.mcmc.state.Block;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;
import org.dglmppm.data.Steps;
import org.dglmppm.numeric.Special;

/**
 * Sums the place of a break out of the densities of the rows near it. Which side a row is on is as
 * latent as its outlier label, and draws that put it on the unlikely side are too rare to weigh.
 */
final class NearbyBreaks {
  /** A row's density is summed over so many sites on either side, if they hold just one break. */
  private static final int REACH = 4;

  private final Conditional conditional;
  private final Kalman kalman;
  private final Labels labels;
  private final Steps steps;
  private final Block block;
  private final double[] centres;
  private final double[] variances;

  /** Takes the arrays from which a row's density reads its predictor's law. */
  NearbyBreaks(Conditional conditional, double[] centres, double[] variances) {
    this.conditional = conditional;
    this.centres = centres;
    this.variances = variances;
    kalman = conditional.kalman;
    labels = conditional.labels;
    steps = kalman.frame.model.steps;
    block = new Block(kalman);
  }

  private int row(int step) {
    return steps.first(Math.max(0, Math.min(steps.count(), step)));
  }

  /** Overwrites the log densities of the rows near the current draw's breaks. */
  void sumOut(LabelPrior prior, IntToDoubleFunction logDensity, double[] out) {
    int[] sites = steps.ofAll(labels.breaks());
    int[] edges =
        Arrays.stream(sites)
            .flatMap(
                site -> IntStream.of(0, row(site - 2 * REACH), row(site + 2 * REACH), out.length))
            .distinct()
            .sorted()
            .toArray();
    double[][] moments = new double[edges.length][];
    double[][] messages = new double[edges.length][block.message.length];
    for (int i = 0; i < edges.length; i++) {
      moments[i] = i == 0 ? kalman.frame.start() : moments[i - 1].clone();
      kalman.filter(edges[Math.max(0, i - 1)], edges[i], moments[i]);
    }
    for (int i = edges.length - 2; i > 0; i--) {
      messages[i] = messages[i + 1].clone();
      kalman.smooth(edges[i], edges[i + 1], messages[i], null);
    }
    block.prior = prior;
    for (int i = 0; i < sites.length; i++) {
      int from = Arrays.binarySearch(edges, row(sites[i] - 2 * REACH));
      int to = Arrays.binarySearch(edges, row(sites[i] + 2 * REACH));
      if (labels.tracks[labels.varianceTrack][row(sites[i])] == 0
          && edges[to] - edges[from] <= Block.longest(kalman.frame.model)) {
        System.arraycopy(moments[from], 0, block.start, 0, block.start.length);
        System.arraycopy(moments[to], 0, block.reference, 0, block.start.length);
        System.arraycopy(messages[to], 0, block.message, 0, block.start.length);
        block.open(edges[from], edges[to], false);
        int first = Math.max(sites[i] - REACH, i == 0 ? 0 : sites[i - 1] + REACH);
        int end =
            Math.min(
                sites[i] + REACH, i + 1 == sites.length ? steps.count() : sites[i + 1] - REACH);
        visitPlaces(sites[i], first, end, logDensity, out);
      }
    }
  }

  /**
   * Does so for the steps from {@code first} to before {@code end}, which have no other break near.
   */
  private void visitPlaces(
      int site, int first, int end, IntToDoubleFunction logDensity, double[] out) {
    if (first >= end) {
      return;
    }
    int origin = row(first);
    double[] with = new double[row(end) - origin];
    Arrays.fill(with, Double.NEGATIVE_INFINITY);
    double[] without = with.clone();
    for (int place = Math.max(1, first - REACH + 1);
        place < Math.min(steps.count(), end + REACH);
        place++) {
      move(site, place);
      double logWeight = block.logPosterior();
      if (logWeight > Double.NEGATIVE_INFINITY) {
        block.score(null);
        for (int t = row(Math.max(first, place - REACH));
            t < row(Math.min(end, place + REACH));
            t++) {
          if (!Double.isNaN(kalman.frame.observation(t))) {
            double rest = logWeight - conditional.cavity(block.scores, t, centres, variances);
            without[t - origin] = Special.logAdd(without[t - origin], rest);
            with[t - origin] = Special.logAdd(with[t - origin], rest + logDensity.applyAsDouble(t));
          }
        }
      }
      move(place, site);
    }
    for (int i = 0; i < with.length; i++) {
      out[origin + i] =
          Double.isFinite(with[i] - without[i]) ? with[i] - without[i] : out[origin + i];
    }
  }

  private void move(int site, int place) {
    for (int track = 0; track < labels.varianceTrack; track++) {
      int size = labels.tracks[track][row(site)];
      block.set(track, row(site), 0);
      block.set(track, row(place), size);
    }
  }
}
