package org.dglmppm.additive.mcmc.proposal;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.additive.kalman.FilterBank;
import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.additive.model.SizeMixture;
import org.dglmppm.data.Steps;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;

/**
 * Sums approximately over all level jumps at fixed parameters, as Fearnhead and Liu (2007) do: by
 * filtering the likeliest starts of the current block and merging those that end together. Sampling
 * backwards through its weights proposes whole sets of jumps, with a known density. A jump's code
 * is its site times 8 plus its class, and the start of the series has code 0. Immutable.
 */
public final class RunLengths {
  // How many starts to follow. The others pass their weight on, as {@link PrunedStartWeights}
  // records.
  public static final int QUICK = 32;
  public static final int THOROUGH = 64;

  /** A start this unlikely is not worth following. */
  private static final double LEAST_WEIGHT = 1e-7;

  /** One this unlikely would not be proposed in a whole run, and needs no survivor. */
  private static final double LEAST_MERGED = 1e-9;

  /** A young start has yet to show its worth, and is held to this share of the usual weight. */
  private static final double YOUNG_SHARE = 1e-3;

  /** Chances are multiplied, to spare logarithms, until they near underflow. */
  private static final double LEAST_PRODUCT = 1e-100;

  private static final int YOUNG_STEPS = 3;
  private static final int CLASSES = 4;

  /** The approximate log-likelihood, with the level's jumps summed out. */
  public final double logEvidence;

  /**
   * How a block that ends at some row may have begun: the starts then followed, how many merged
   * starts each had, the running sums of their chances, and the chance of each without its merged
   * starts.
   */
  private record Choice(int[] codes, int[] merged, double[] sums, double[] ownChances) {}

  /** By row; null where no block can end. */
  private final Choice[] choices;

  private final PrunedStartWeights pruned;

  /**
   * Filters a frame whose labels have no level jumps.
   *
   * @param proposes whether to keep the weights, which only proposals need
   */
  public RunLengths(Frame frame, int most, boolean proposes, Monitor monitor) {
    int n = frame.model.length();
    choices = new Choice[proposes ? n + 1 : 0];
    pruned = new PrunedStartWeights(choices.length << 3);
    Pass pass = new Pass(frame, most);
    double total = frame.logConstant();
    for (int t = 0; t < n; t++) {
      monitor.check();
      if (frame.model.moves[t]) {
        pass.branch(t);
      }
      total += pass.bank.filter(t);
      pass.prune(t);
    }
    pass.keep(n, pass.bank.weights, Arrays.stream(pass.bank.weights, 0, pass.bank.count()).sum());
    logEvidence = total;
  }

  /** The starts that are still followed, as the rows go by. */
  private final class Pass {
    final FilterBank bank;
    private final Frame frame;
    private final Steps steps;
    private final Renewal renewal;
    private final int most;
    private final int[] starts;
    private final int[] places;
    private final double[] ending;

    /** The weight that a start needs, which rises while there are too many. */
    private double bar = LEAST_WEIGHT;

    Pass(Frame frame, int most) {
      this.frame = frame;
      this.most = most;
      steps = frame.model.steps;
      renewal = new Renewal(frame.model, frame.values());
      starts = new int[most + CLASSES];
      places = new int[starts.length];
      ending = new double[starts.length];
      bank = new FilterBank(frame, starts.length);
    }

    /** Merges the parts of the blocks that end before row t, and starts one of each class. */
    void branch(int t) {
      int site = steps.of(t);
      double forced = renewal.forcedChance(site, steps.count());
      double odds = forced < 0 ? frame.model.clock.sharedOdds(site) : 0;
      double shared = odds / (1 + odds);
      double mass = 0;
      for (int i = 0; i < bank.count(); i++) {
        double chance =
            forced < 0 ? renewal.rememberedChance(site - steps.of(starts[i] >> 3), site) : forced;
        ending[i] = bank.weights[i] * (chance + shared * (1 - chance));
        bank.weights[i] -= ending[i];
        mass += ending[i];
      }
      if (!(mass > Double.MIN_NORMAL) || frame.model.zeroRuns.bars(site)) {
        return;
      }
      double inverse = 1 / mass;
      for (int i = 0; i < bank.count(); i++) {
        ending[i] *= inverse;
      }
      keep(t, ending, 1);
      bank.merge(ending);
      Component level = frame.terms.get(0);
      for (int size = 1; size <= CLASSES; size++) {
        starts[bank.count()] = (t << 3) + size;
        bank.addMerged(
            mass * SizeMixture.LEVEL.probability(size),
            frame.values().jumpMean(level, size),
            frame.values().jumpVariance(level, size));
      }
    }

    void keep(int end, double[] weights, double total) {
      if (choices.length == 0) {
        return;
      }
      int count = bank.count();
      Choice choice =
          new Choice(
              Arrays.copyOf(starts, count), new int[count], new double[count], new double[count]);
      double running = 0;
      for (int i = 0; i < count; i++) {
        running += weights[i];
        choice.sums[i] = running;
        choice.merged[i] = pruned.merged(starts[i]);
        choice.ownChances[i] = weights[i] / (total * pruned.total(starts[i], choice.merged[i]));
      }
      choices[end] = choice;
    }

    void prune(int t) {
      int young = steps.first(Math.max(0, steps.of(t) + 1 - YOUNG_STEPS)) << 3;
      bar = Math.max(LEAST_WEIGHT, 0.8 * bar);
      int heaviest = 0;
      for (int i = 1; i < bank.count(); i++) {
        heaviest = bank.weights[i] > bank.weights[heaviest] ? i : heaviest;
      }
      int kept = select(young, heaviest);
      while (kept > most) {
        bar *= 1.25;
        kept = select(young, heaviest);
      }
      if (choices.length > 0) {
        mergeAllBut(kept, t);
      }
      for (int i = 0; i < kept; i++) {
        starts[i] = starts[places[i]];
      }
      bank.retain(places, kept);
    }

    /** Filters that are alike fare alike from here on. */
    private void mergeAllBut(int kept, int t) {
      double[] weights = bank.weights;
      for (int i = 0, next = 0; i < bank.count(); i++) {
        if (next < kept && places[next] == i) {
          next++;
          continue;
        }
        int survivor = weights[i] > LEAST_MERGED ? bank.nearest(i, places, kept) : -1;
        if (survivor >= 0) {
          pruned.merge(starts[i], starts[survivor], weights[i] / weights[survivor], t);
          weights[survivor] += weights[i];
        }
      }
    }

    /** The heaviest start stays whatever the bar, so that the others have a survivor. */
    private int select(int young, int heaviest) {
      int kept = 0;
      for (int i = 0; i < bank.count(); i++) {
        places[kept] = i;
        double least = starts[i] < young ? bar : YOUNG_SHARE * bar;
        kept += bank.weights[i] >= least || i == heaviest ? 1 : 0;
      }
      return kept;
    }
  }

  /** Draws a set of jumps, the last first. */
  public int[] draw(SplittableRandom random) {
    int[] jumps = new int[8];
    int count = 0;
    int end = choices.length - 1;
    while (true) {
      Choice choice = choices[end];
      int i = Variates.pick(choice.sums, choice.sums.length, random);
      int code = pruned.draw(choice.codes[i], choice.merged[i], random);
      if (code == 0) {
        return Arrays.copyOf(jumps, count);
      }
      jumps = count < jumps.length ? jumps : Arrays.copyOf(jumps, 2 * count);
      jumps[count++] = code;
      end = code >> 3;
    }
  }

  /** Returns the log chance of drawing these jumps. */
  public double logChance(int[] jumps) {
    double total = 0;
    double product = 1;
    int end = choices.length - 1;
    for (int i = 0; i < jumps.length && product > 0; i++) {
      product *= chance(jumps[i], end);
      end = jumps[i] >> 3;
      if (product < LEAST_PRODUCT && product > 0) {
        total += Fast.log(product);
        product = 1;
      }
    }
    return total + Fast.log(product * chance(0, end));
  }

  /** Returns the chance of drawing this start for a block that ends before row {@code end}. */
  public double chance(int code, int end) {
    int holder = pruned.holder(code, end);
    Choice choice = choices[end];
    for (int i = 0; choice != null && i < choice.codes.length; i++) {
      if (choice.codes[i] == holder) {
        return choice.ownChances[i] * pruned.scale(code, holder);
      }
    }
    return 0;
  }
}
