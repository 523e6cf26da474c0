package org.dglmppm.report;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.dglmppm.data.Series;
import org.dglmppm.data.Steps;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.posterior.ChangeRegions;
import org.dglmppm.posterior.ChangeRegions.Region;

/**
 * The changes worth reporting, and the gradual movement that remains without them. Beyond
 * probability there is one rule: over a tenth of the series, the root mean square of a change's
 * effect must exceed the sd of what drift and noise do by themselves. The effect ends at a change
 * the other way.
 */
public final class Report {
  public static final List<String> CHANGE_COLUMNS =
      Stream.of(Change.COLUMNS, Sizes.COLUMNS).flatMap(List::stream).toList();
  public static final List<String> MOVEMENT_COLUMNS = Movement.COLUMNS;

  /** Jumps in one direction are one ramp if the block between them is too brief to have settled. */
  private static final int LONGEST_TREAD = 5;

  /** On a very long series, drift over a whole tenth would dwarf changes that anyone would see. */
  private static final double LONGEST_TENTH = 500;

  /** A change of slope is judged over at least this many steps. */
  private static final int SHORTEST_REACH = 5;

  /** A step that hardly any draw takes for a break is gradual movement. */
  private static final double LEAST_BREAK = 0.1;

  /**
   * What to report.
   *
   * @param level the probability of the intervals
   * @param leastSize the least impact, in place of the rule; NaN for the rule
   * @param wanted intervals to describe, however improbable, in place of those that are found
   */
  public record Options(
      double level, double leastProbability, double leastSize, List<Region> wanted) {}

  private final Model model;
  private final Steps steps;
  private final Design design;
  private final Course course;
  private final ChangeRegions regions;
  private final List<Change> reported = new ArrayList<>();
  private final List<DoubleStream> rows = new ArrayList<>();
  private final List<Sizes> sizes = new ArrayList<>();
  private final double level;

  public Report(
      Model model,
      Design design,
      Course course,
      ChangeRegions regions,
      Options options,
      Monitor monitor) {
    this.model = model;
    steps = model.series().steps();
    this.design = design;
    this.course = course;
    this.regions = regions;
    int n = model.length();
    double tenth = Math.min(LONGEST_TENTH, steps.time(n) / 10);
    level = options.level;
    List<Change> changes =
        options.wanted.isEmpty()
            ? probable(options, monitor)
            : options.wanted.stream().map(this::describe).toList();
    for (int i = 0; i < changes.size(); i++) {
      monitor.check();
      Change change = changes.get(i);
      Region region = change.region();
      int from = i == 0 ? 0 : changes.get(i - 1).site();
      int to = i + 1 == changes.size() ? n : changes.get(i + 1).site();
      double ahead =
          Math.min(between(change.site(), to), Math.floor(Math.max(SHORTEST_REACH, tenth)));
      double[] before = course.coefficients(region.lower() - 1);
      Effect effect = Effect.of(model, design, change, before, from, to, ahead);
      boolean known = model.cohesion().nextKnown(region.lower() - 1, n) <= region.upper();
      boolean large =
          Double.isNaN(options.leastSize)
              ? known
                  || effect.strength() * Math.sqrt(lasting(changes, i, tenth))
                      > routine(change, before, tenth)
              : effect.impact() >= options.leastSize;
      if (large || !options.wanted.isEmpty()) {
        reported.add(change);
        rows.add(
            change.row(
                effect, course, design, (from + change.site()) / 2, (change.site() + to) / 2));
        sizes.add(new Sizes(model, design, change, before, Effect.rows(model.series(), from, to)));
      }
    }
  }

  private List<Change> probable(Options options, Monitor monitor) {
    double least = options.leastProbability;
    List<Change> changes = new ArrayList<>();
    List<Region> found = regions.separate(options.level, Math.min(least, LEAST_BREAK), monitor);
    for (Change change :
        DriftedSteps.credit(found.stream().map(this::describe).toList(), model, design, course)) {
      if (change.probability() >= least) {
        changes.add(change);
      }
    }
    return gather(changes);
  }

  /**
   * Returns the sites inside gaps between responses, but for the first of each, unless it has a
   * known break.
   */
  public static BitSet blindSites(Model model) {
    Series series = model.series();
    BitSet blind = new BitSet();
    int previous = -1;
    for (int t = 0; t < series.length(); t++) {
      int step = series.steps().of(t);
      if (!Double.isNaN(series.y()[t])) {
        if (previous >= 0
            && step > previous + 1
            && model.cohesion().nextKnown(previous, step + 1) > step) {
          blind.set(previous + 2, step + 1);
        }
        previous = step;
      }
    }
    return blind;
  }

  private double between(int step, int later) {
    return steps.time(later) - steps.time(step);
  }

  /** Returns the sd of what happens anyway over so much time. Counting noise averages out. */
  private double routine(Change change, double[] before, double time) {
    double old = design.level(before);
    double counting = design.countingNoise(old, old + design.level(change.jump().coefficients()));
    return Math.hypot(
        course.wander(change.region(), time), counting / Math.sqrt(model.length() / 10.0));
  }

  /** Returns the share of this time that lies between a change and the nearest the other way. */
  private double lasting(List<Change> changes, int index, double time) {
    Change change = changes.get(index);
    double nearest = time;
    for (int side = -1; side <= 1; side += 2) {
      for (int i = index + side; i >= 0 && i < changes.size(); i += side) {
        double distance = Math.abs(between(change.site(), changes.get(i).site()));
        if (distance >= nearest || direction(changes.get(i)) != direction(change)) {
          nearest = Math.min(nearest, distance);
          break;
        }
      }
    }
    return nearest / time;
  }

  private double direction(Change change) {
    return Math.signum(design.level(change.jump().coefficients()));
  }

  private List<Change> gather(List<Change> found) {
    List<Change> changes = new ArrayList<>();
    IdentityHashMap<Region, Change> known = new IdentityHashMap<>();
    found.forEach(change -> known.put(change.region(), change));
    double direction = 0;
    for (Region region : course.tidy(found.stream().map(Change::region).toList())) {
      Change change = known.computeIfAbsent(region, this::describe);
      double own = direction(change);
      int last = changes.size() - 1;
      if (own == direction
          && last >= 0
          && between(changes.get(last).region().upper(), region.lower()) <= LONGEST_TREAD) {
        Change earlier = changes.remove(last);
        change =
            describe(new Region(earlier.region().lower(), region.upper()))
                .atLeast(Math.max(earlier.probability(), change.probability()));
      }
      changes.add(change);
      direction = own;
    }
    return changes;
  }

  private Change describe(Region region) {
    int site = region.lower();
    for (int other = site + 1; other <= region.upper(); other++) {
      site = regions.probability(other) > regions.probability(site) ? other : site;
    }
    double probability = regions.probability(region);
    return new Change(region, site, probability, course.jump(region, site, probability));
  }

  /** Returns the {@link #CHANGE_COLUMNS} of each change, in time order. Ask only once. */
  public double[] changes() {
    Sizes.gather(sizes, model, course);
    DoubleStream.Builder table = DoubleStream.builder();
    for (int i = 0; i < rows.size(); i++) {
      DoubleStream.concat(rows.get(i), sizes.get(i).row(level)).forEach(table::add);
    }
    return table.build().toArray();
  }

  /** Returns the {@link #MOVEMENT_COLUMNS} of each plain gradual movement. */
  public double[] movements() {
    return new Movement(model, design, course, reported).find();
  }
}
