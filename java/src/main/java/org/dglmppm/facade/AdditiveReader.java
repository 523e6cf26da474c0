package org.dglmppm.facade;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Clock;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Level;
import org.dglmppm.additive.model.Phases;
import org.dglmppm.additive.model.Phasing;
import org.dglmppm.additive.model.Regression;
import org.dglmppm.additive.model.Scales;
import org.dglmppm.additive.model.Season;
import org.dglmppm.additive.model.Slope;
import org.dglmppm.data.Steps;
import org.dglmppm.family.TweedieFamily;
import org.dglmppm.model.Model;
import org.dglmppm.numeric.Require;
import org.dglmppm.prior.Prior;

/** Builds an additive model from the "additive" part of a description, checking it. */
final class AdditiveReader {
  private static final Prior OFF = new Prior.Fixed(0);
  private static final String CYCLES_RULE =
      "cycles must be empty, or a finite number for each step of each season with a period";

  private final Model base;
  private final int p;
  private final List<Prior> priors = new ArrayList<>();
  private final List<Component> terms = new ArrayList<>();

  /** The design column at each position of the state so far. */
  private final List<Integer> columns = new ArrayList<>();

  private final double[] cycles;
  private int cyclesRead;

  private AdditiveReader(Model base, double[] cycles) {
    this.base = base;
    this.cycles = cycles;
    p = base.state().dimension();
  }

  /** Takes the prior of the family's own dispersion, if it has one. */
  static AdditiveModel read(Fields description, Model base, Prior dispersion, double[] cycles) {
    Require.that(
        Stream.of("discount", "drift", "evolution", "fixed").noneMatch(description::has),
        "an additive model has no discount, drift, evolution or fixed: its terms say that");
    // Stored descriptions have these, which say nothing of this model.
    description.skip("ceiling", "moments");
    Fields fields = description.object("additive");
    AdditiveReader reader = new AdditiveReader(base, cycles);
    reader.readShared(fields, dispersion);
    Layout layout = reader.readLayout(fields);
    double noise = fields.number("noise", Double.NaN, 1 / Limits.MAGNITUDE, Limits.MAGNITUDE);
    Scales scales =
        new Scales(
            noise,
            fields.number("row_noise", noise, 1 / Limits.MAGNITUDE, Limits.MAGNITUDE),
            fields.number("floor", 1e-6 * noise * noise, 1e-150, 1e150),
            fields.number("largest_jump", 1e6 * noise, 0, 1e150),
            fields.number("plain_jump", 0, 0, 1e150),
            fields.flag("relative_jump", false),
            fields.integer("settling", 0, 0, 1000),
            fields.flag("join_zeros", false));
    fields.finish();
    Require.that(reader.cyclesRead == cycles.length, CYCLES_RULE);
    double[] elapsed = base.series().steps().elapsed();
    AdditiveModel model =
        new AdditiveModel(base, layout, scales, new Clock(elapsed, elapsed), reader.priors);
    Require.that(
        model.phases.isEmpty()
            || (base.state().level() >= 0
                && model.start(1)[1] > 0
                && IntStream.range(1, layout.dimension()).allMatch(model::startsApart)),
        "a season with a period needs a level, and a diagonal C0 that leaves it unknown");
    return model;
  }

  /** Reads the priors in the order of the model's constants. */
  private void readShared(Fields fields, Prior dispersion) {
    boolean normal = base.family().isNormal();
    boolean dispersed = base.family().hasDispersion();
    priors.add(base.cohesion().rate());
    priors.add(PriorReader.size(fields, "regularity"));
    priors.add(PriorReader.share(fields, "outliers"));
    boolean inflatable =
        base.family().isCount() && !base.family().hasTrials() && base.state().level() >= 0;
    priors.add(
        normal || inflatable
            ? PriorReader.share(fields, normal ? "variance_change" : "zeros_change")
            : OFF);
    priors.add(PriorReader.share(fields, "bursts"));
    priors.add(dispersed ? dispersion : PriorReader.size(fields, "overdispersion"));
    priors.add(PriorReader.share(fields, "autocorrelation"));
    priors.add(PriorReader.size(fields, "correlated_sd"));
    priors.add(PriorReader.share(fields, "fade"));
    Require.that(fields.has("jump"), "additive needs the field \"jump\"");
    priors.add(PriorReader.size(fields, "jump"));
    priors.add(PriorReader.size(fields, "slope_jump"));
    double lean = fields.number("lean", 0, 0, 100);
    Require.that(lean == 0 || base.state().level() >= 0, "lean needs a level");
    priors.add(lean == 0 ? OFF : new Prior.Slab(0.5, -lean, lean, false));
    priors.add(base.family() instanceof TweedieFamily ? power(fields) : OFF);
    Prior zeros = inflatable ? PriorReader.share(fields, "zeros") : OFF;
    Require.that(
        zeros.isSampled() || !fields.has("zeros_change"), "zeros_change needs a law for zeros");
    priors.add(zeros);
  }

  private static Prior power(Fields fields) {
    Prior prior = PriorReader.size(fields, "power");
    Require.that(
        prior.value(-100) >= 1.01 && prior.value(100) <= 1.99,
        "the tweedie family needs a power from 1.01 to 1.99");
    return prior;
  }

  private Layout readLayout(Fields fields) {
    int level = base.state().level();
    int slope = base.state().slope();
    columns.addAll(slope < 0 ? List.of(level, -1) : List.of(level, -1, slope));
    int first = columns.size();
    fields.objects("terms").forEach(this::readTerm);
    Require.that(
        terms.stream().mapToInt(Component::width).sum() == p
            && columns.stream().filter(column -> column >= 0).distinct().count() == p
            && terms.stream().anyMatch(term -> term.share() > 0),
        "terms must hold each column once, and one of them must be able to jump");
    double[] center = fields.has("center") ? fields.numbers("center", p) : new double[p];
    double[] size = fields.has("size") ? fields.numbers("size", p) : null;
    int d = columns.size();
    double[] centers = new double[d];
    double[] sizes = new double[d];
    Arrays.setAll(centers, j -> j < first ? 0 : center[columns.get(j)]);
    Arrays.setAll(sizes, j -> j < first || size == null ? 1 : size[columns.get(j)]);
    Require.that(Arrays.stream(sizes).allMatch(value -> value > 0), "size must be positive");
    Require.that(
        level >= 0 || Arrays.stream(centers).allMatch(value -> value == 0), "center needs a level");
    return new Layout(
        List.copyOf(terms), columns.stream().mapToInt(j -> j).toArray(), first, centers, sizes);
  }

  /** Indices are stretched with their scale, which therefore cannot be 0. */
  private static Prior scale(Fields fields, String name) {
    Prior prior = PriorReader.size(fields, name);
    boolean canVanish = prior instanceof Prior.Slab slab ? slab.off() > 0 : prior.value(0) == 0;
    Require.that(!canVanish, "a season with a period needs %s above 0", name);
    return prior;
  }

  private Phasing readPhasing(Fields fields, double period) {
    Steps steps = base.series().steps();
    int n = steps.count();
    int count = fields.integer("phases", (int) Math.min(Phases.MOST, period), 4, Phases.MOST);
    double[] own = new double[0];
    if (cycles.length > 0) {
      Require.that(cyclesRead + n <= cycles.length, CYCLES_RULE);
      own = Arrays.copyOfRange(cycles, cyclesRead, cyclesRead + n);
      cyclesRead += n;
      Require.that(Arrays.stream(own).allMatch(Double::isFinite), CYCLES_RULE);
    }
    Phasing phasing = new Phasing(period, count, own);
    Require.that(
        IntStream.range(0, n).allMatch(step -> phasing.cell(steps, step) < Phases.MOST_CELLS),
        "the steps span too many cycles of a season with a period");
    return phasing;
  }

  private void readTerm(Fields fields) {
    String kind = fields.choice("kind", "coefficient", "level", "slope", "season");
    int[] own = fields.integers("columns", 0, p - 1);
    int leading = (base.state().level() < 0 ? 0 : 1) + (base.state().slope() < 0 ? 0 : 1);
    boolean isLeading = terms.size() < leading;
    int from = isLeading ? (terms.isEmpty() ? Layout.LEVEL : Layout.SLOPE) : columns.size();
    Require.that(
        own.length > 0
            && (isLeading
                ? kind.equals(terms.isEmpty() ? "level" : "slope")
                    && Arrays.equals(own, new int[] {columns.get(from)})
                : kind.equals("season") || kind.equals("coefficient")),
        "terms must start with the level and the slope, if the model has them, and have columns");
    if (!isLeading) {
      Arrays.stream(own).forEach(columns::add);
    }
    boolean seasonal = kind.equals("season");
    double[] harmonics = seasonal ? fields.numbers("harmonics", own.length) : new double[0];
    Require.that(Arrays.stream(harmonics).allMatch(h -> h >= 1), "harmonics must be 1 or more");
    double share = fields.number("share", 0, 0, 0.99);
    double period =
        seasonal && fields.has("period") ? fields.number("period", 0, 4, Limits.ROWS) : 0;
    terms.add(
        switch (kind) {
          case "level" -> new Level(share);
          case "slope" -> new Slope(share);
          case "season" ->
              new Season(
                  from,
                  from + own.length,
                  share,
                  harmonics,
                  period > 0 ? readPhasing(fields, period) : null);
          default -> new Regression(from, from + own.length, share);
        });
    priors.add(PriorReader.size(fields, "drift"));
    priors.add(isLeading ? OFF : PriorReader.size(fields, "amplitude"));
    priors.add(seasonal ? PriorReader.size(fields, "decay") : OFF);
    priors.add(period > 0 ? scale(fields, "roughness") : OFF);
    priors.add(period > 0 && fields.has("index_drift") ? scale(fields, "index_drift") : OFF);
    fields.finish();
  }
}
