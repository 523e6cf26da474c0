package org.dglmppm.additive.mcmc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.kalman.Kalman;
import org.dglmppm.additive.model.Ladder;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.additive.model.Term;
import org.dglmppm.filter.Steps;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Monitor;

/**
 * Sums approximately over all level jumps at fixed parameters, by filtering the likeliest starts of
 * the current block and merging those that end together. Sampling backwards through its weights
 * proposes whole sets of jumps, with a known density. A jump's code is its site times 8 plus its
 * class. Immutable.
 */
final class RunLengths {
  // How many starts to follow. A vague change needs many; those left out are never proposed.
  static final int QUICK = 32;
  static final int THOROUGH = 120;

  /** A start this unlikely would not be proposed in a whole run. */
  private static final double LEAST_WEIGHT = 1e-7;

  private static final int CLASSES = 4;

  /** A block that began with this jump, or with the series if the code is 0. */
  private static final class Run {
    int code;
    double weight;
    double[] moments;

    int age(Steps steps, int t) {
      return steps.of(t) - steps.of(code >> 3);
    }
  }

  /** The approximate log-likelihood, with the level's jumps summed out. */
  final double logEvidence;

  // For each row at which a block may end: how it may have begun, and the chances of those.
  private final int[][] codes;
  private final double[][] chances;

  /**
   * Runs a filter whose labels have no level jumps.
   *
   * @param proposes whether to keep the weights, which only proposals need
   */
  RunLengths(Kalman kalman, int most, boolean proposes, Monitor monitor) {
    Frame frame = kalman.frame;
    int n = frame.model.length();
    Steps steps = frame.model.steps;
    Renewal renewal = new Renewal(frame.model, frame.values());
    codes = new int[proposes ? n + 1 : 0][];
    chances = new double[codes.length][];
    List<Run> runs = new ArrayList<>(List.of(run(0, 1, frame.start())));
    double[] scratch = new double[most + CLASSES];
    double total = frame.logConstant();
    for (int t = 0; t < n; t++) {
      monitor.check();
      if (frame.model.moves[t]) {
        for (int i = 0; i < runs.size(); i++) {
          Run run = runs.get(i);
          scratch[i] = run.weight * renewal.chance(run.age(steps, t), steps.of(t), steps.count());
          run.weight -= scratch[i];
        }
        branch(frame, t, runs, scratch);
      }
      total += observe(kalman, t, runs, most, scratch);
    }
    Arrays.setAll(scratch, i -> i < runs.size() ? runs.get(i).weight : 0);
    keep(n, runs, scratch, Arrays.stream(scratch).sum());
    logEvidence = total;
  }

  private static Run run(int code, double weight, double[] moments) {
    Run run = new Run();
    run.code = code;
    run.weight = weight;
    run.moments = moments;
    return run;
  }

  private void keep(int end, List<Run> runs, double[] weights, double total) {
    if (codes.length > 0) {
      codes[end] = new int[runs.size()];
      chances[end] = new double[runs.size()];
      for (int i = 0; i < runs.size(); i++) {
        codes[end][i] = runs.get(i).code;
        chances[end][i] = weights[i] / total;
      }
    }
  }

  /** Merges the parts of the runs that end before row t, and starts a run of each class. */
  private void branch(Frame frame, int t, List<Run> runs, double[] ending) {
    int d = frame.d;
    double mass = 0;
    for (int i = 0; i < runs.size(); i++) {
      mass += ending[i];
    }
    if (!(mass > 0)) {
      return;
    }
    keep(t, runs, ending, mass);
    double[] merged = new double[d + d * d];
    for (int i = 0; i < runs.size(); i++) {
      double[] own = runs.get(i).moments;
      double share = ending[i] / mass;
      for (int j = 0; j < merged.length; j++) {
        merged[j] += share * own[j];
      }
    }
    for (int i = 0; i < runs.size(); i++) {
      double[] own = runs.get(i).moments;
      double share = ending[i] / mass;
      for (int j = 0; j < d; j++) {
        for (int k = 0; k < d; k++) {
          merged[d + j * d + k] += share * (own[j] - merged[j]) * (own[k] - merged[k]);
        }
      }
    }
    Term level = frame.terms.get(0);
    for (int size = 1; size <= CLASSES; size++) {
      double[] moments = merged.clone();
      moments[Layout.LEVEL] += frame.values().jumpMean(level, size);
      moments[d] += frame.values().jumpVariance(level, size);
      runs.add(run((t << 3) + size, mass * Ladder.LEVEL.probability(size), moments));
    }
  }

  /** Updates and prunes the runs, and returns the row's log predictive density. */
  private static double observe(Kalman kalman, int t, List<Run> runs, int most, double[] logs) {
    double highest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < runs.size(); i++) {
      logs[i] = kalman.filter(t, t + 1, runs.get(i).moments);
      highest = runs.get(i).weight > 0 && logs[i] > highest ? logs[i] : highest;
    }
    double mass = 0;
    for (int i = 0; i < runs.size(); i++) {
      Run run = runs.get(i);
      run.weight *= logs[i] <= highest ? Fast.exp(logs[i] - highest) : 0;
      mass += run.weight;
    }
    for (Run run : runs) {
      run.weight /= mass;
    }
    // A young run has yet to show its worth, which takes a few steps.
    Steps steps = kalman.frame.model.steps;
    runs.removeIf(run -> run.weight < LEAST_WEIGHT * (run.age(steps, t) < 3 ? 1e-4 : 1));
    while (runs.size() > most) {
      int weakest = 0;
      for (int i = 1; i < runs.size(); i++) {
        weakest = runs.get(i).weight < runs.get(weakest).weight ? i : weakest;
      }
      runs.remove(weakest);
    }
    return highest + Fast.log(mass);
  }

  /** Draws a set of jumps, the last first. */
  int[] draw(SplittableRandom random) {
    int[] jumps = new int[8];
    int count = 0;
    int end = codes.length - 1;
    while (true) {
      double left = random.nextDouble();
      int i = 0;
      while (i < chances[end].length - 1 && left >= chances[end][i]) {
        left -= chances[end][i++];
      }
      int code = codes[end][i];
      if (code == 0) {
        return Arrays.copyOf(jumps, count);
      }
      jumps = count < jumps.length ? jumps : Arrays.copyOf(jumps, 2 * count);
      jumps[count++] = code;
      end = code >> 3;
    }
  }

  /** Returns the log probability of drawing these jumps, the last first. */
  double logProbability(int[] jumps) {
    double total = 0;
    int end = codes.length - 1;
    for (int i = 0; i <= jumps.length; i++) {
      int code = i < jumps.length ? jumps[i] : 0;
      // Runs are started in the order of their codes, and pruning keeps it.
      int found = codes[end] == null ? -1 : Arrays.binarySearch(codes[end], code);
      if (found < 0) {
        return Double.NEGATIVE_INFINITY;
      }
      total += Fast.log(chances[end][found]);
      end = code >> 3;
    }
    return total;
  }
}
