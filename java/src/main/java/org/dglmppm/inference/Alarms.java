package org.dglmppm.inference;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.dglmppm.data.Series;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;
import org.dglmppm.numeric.Variates;

/**
 * Alarms at a stated rate. Each step is judged by a second online state, the baseline, which is
 * kept from the steps of an outbreak. If one lasts it is the new level, and the baseline becomes a
 * copy of the state that has seen everything.
 *
 * <p>Its stored form has the rate, the directions, the two limits, the two sums and the count of
 * withheld steps, and then the baseline.
 */
public final class Alarms {
  /** Values are means over a step's observations. A direction that is not watched has NaN. */
  public static final List<String> COLUMNS = List.of("alarm", "expected", "upper", "lower");

  private static final int HEADER = 7;
  private static final int DRAWS = 4000;

  /** Only evidence this rare withholds a step, or a high rate would trim the baseline's tails. */
  private static final double WITHHELD_RATE = 0.002;

  /** An outbreak is a new level once it has had so many more withheld steps than others. */
  private static final int LASTING = 15;

  /** Episodes among the first rows are left out from this probability; less would trim noise. */
  private static final double LEAST_EPISODE = 0.1;

  /** The baseline is opened on at most so many steps, since each withheld one opens it anew. */
  private static final int STRETCH = 200;

  private final Series series;
  private final Function<Series, Inference> reader;
  private final Monitor monitor;
  private final double rate;

  /** 1 to watch upward, -1 downward, and 0 both ways. */
  private final int direction;

  private final Cusum cusum;
  private final Cusum strict;
  private final double[] sums;
  private int withheld;
  private double[] stored;

  /** Null while it is only stored. Its steps count from {@link #first}. */
  private OnlineModel baseline;

  private Model model;
  private int first;

  /**
   * Opens stored alarms, to take a series' steps.
   *
   * @param reader gives the model for any stretch of that series
   */
  public Alarms(
      double[] given, Series series, Function<Series, Inference> reader, Monitor monitor) {
    Require.that(given.length > HEADER, "the stored alarms are damaged");
    this.series = series;
    this.reader = reader;
    this.monitor = monitor;
    rate = given[0];
    direction = (int) given[1];
    cusum = new Cusum(given[2]);
    strict = new Cusum(given[3]);
    sums = Arrays.copyOfRange(given, 4, 6);
    withheld = (int) given[6];
    stored = Arrays.copyOfRange(given, HEADER, given.length);
  }

  /** Returns the stored form of alarms that begin with a stored state as their baseline. */
  public static double[] start(double rate, int direction, double[] state) {
    double limit = Cusum.withRate(direction == 0 ? rate / 2 : rate).limit();
    double strict = Cusum.withRate(WITHHELD_RATE).limit();
    return join(new double[] {rate, direction, limit, strict, 0, 0, 0}, state);
  }

  /**
   * Returns the stored baseline for a state that has just taken in its first rows: as it would be
   * without the brief episodes among them.
   */
  public static double[] firstBaseline(
      OnlineModel whole, Series rows, Function<Series, OnlineModel> starter, Monitor monitor) {
    BitSet outbreaks = whole.episodeSteps(LEAST_EPISODE, LASTING, monitor);
    if (outbreaks.isEmpty()) {
      return whole.store();
    }
    OnlineModel baseline = starter.apply(rows.without(outbreaks::get));
    for (int step = baseline.steps(); step < rows.steps().count(); step++) {
      baseline.advance(step);
    }
    return baseline.store();
  }

  private static double[] join(double[] header, double[] state) {
    double[] all = Arrays.copyOf(header, HEADER + state.length);
    System.arraycopy(state, 0, all, HEADER, state.length);
    return all;
  }

  public double[] store() {
    close();
    return join(
        new double[] {rate, direction, cusum.limit(), strict.limit(), sums[0], sums[1], withheld},
        stored);
  }

  private void open(int step, Series rows) {
    Inference inference = reader.apply(rows);
    baseline = inference.online(stored, 0, 0, monitor);
    model = inference.model();
    first = step;
  }

  private void close() {
    stored = baseline == null ? stored : baseline.store();
    baseline = null;
  }

  /**
   * Judges the next step, which {@code whole} has just taken in, and returns the {@link #COLUMNS}.
   */
  public double[] advance(int step, OnlineModel whole) {
    if (baseline == null || step - first == STRETCH) {
      close();
      open(step, series.between(step, Math.min(series.steps().count(), step + STRETCH)));
    }
    double[] values = new double[DRAWS];
    double observed = simulate(step - first, values);
    double[] row = {0, Double.NaN, Double.NaN, Double.NaN};
    Arrays.sort(values);
    Reference reference = new Reference(values);
    row[1] = reference.mean();
    boolean withholds = direction >= 0 && judge(0, reference, observed, row);
    withholds |= direction <= 0 && judge(1, reference.mirrored(), -observed, row);
    row[3] = -row[3];
    withheld = Math.max(0, withheld + (withholds ? 1 : Double.isNaN(observed) ? 0 : -1));
    if (withheld >= LASTING) {
      baseline = null;
      stored = whole.store();
      withheld = 0;
      Arrays.fill(sums, 0);
    } else if (withholds) {
      close();
      open(step, series.between(step, step + 1).without(any -> true));
      baseline.advance(0);
      close();
    } else {
      baseline.advance(step - first);
    }
    return row;
  }

  /** Writes ordinary values of a step, and returns its own; NaN if it has none. */
  private double simulate(int step, double[] values) {
    Series rows = model.series();
    int from = rows.steps().first(step);
    int to = rows.steps().first(step + 1);
    int[] seen = IntStream.range(from, to).filter(t -> !Double.isNaN(rows.y()[t])).toArray();
    int[] used = seen.length > 0 ? seen : IntStream.range(from, to).toArray();
    boolean isTotal = model.family().isCount();
    double size = 0;
    double observed = 0;
    for (int t : used) {
      size += model.family().hasTrials() ? rows.trials()[t] : rows.weightAt(t);
      observed += rows.y()[t] * (isTotal ? 1 : rows.weightAt(t));
    }
    baseline.drawOrdinary(
        used,
        values.length,
        Variates.stream(baseline.steps(), -6),
        (draw, t, response) -> values[draw] += response * (isTotal ? 1 : rows.weightAt(t)));
    for (int i = 0; i < values.length; i++) {
      values[i] /= size;
    }
    return observed / size;
  }

  /** Writes one side's threshold and any alarm, and returns whether the step is to be withheld. */
  private boolean judge(int side, Reference reference, double observed, double[] row) {
    double threshold = reference.threshold(cusum.needed(sums[side]));
    row[2 + side] = threshold;
    if (Double.isNaN(observed)) {
      return false;
    }
    boolean alarm = observed > threshold;
    row[0] = alarm ? 1 : row[0];
    double score = reference.score(observed);
    boolean withholds = score > strict.needed(sums[side]);
    sums[side] = cusum.next(sums[side], score, alarm);
    return withholds;
  }
}
