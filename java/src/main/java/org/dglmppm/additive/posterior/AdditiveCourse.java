package org.dglmppm.additive.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Values;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.additive.store.Means;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Variates;
import org.dglmppm.posterior.ChangeRegions;
import org.dglmppm.report.Course;

/** The course of an additive fit, from the means that its chains kept. */
public final class AdditiveCourse implements Course {
  /** Enough draws for a median. */
  private static final int SAMPLE = 101;

  private final AdditiveDraws fit;
  private final Monitor monitor;
  private final AdditiveModel model;
  private final Means means;
  private final int d;
  private final List<Values> sample = new ArrayList<>();
  private final double[] outlierShares;

  public AdditiveCourse(AdditiveDraws fit, Monitor monitor) {
    this.fit = fit;
    this.monitor = monitor;
    model = fit.model;
    means = fit.means();
    d = model.layout.dimension();
    fit.visit(fit.spaced(SAMPLE), null, (draw, number) -> sample.add(draw.values()));
    outlierShares = fit.outlierShares();
    for (int t = 0; t < means.rareZeros().length; t++) {
      outlierShares[t] = Math.min(1, outlierShares[t] + means.rareZeros()[t]);
    }
  }

  @Override
  public double[] coefficients(int t) {
    return withLevel(
        model.layout.coefficients(means.path(), model.steps.first(t) * d),
        Math.log1p(-zeroShare(t)));
  }

  /** A report is about the mean, so structural zeros count as part of the level. */
  private double[] withLevel(double[] coefficients, double added) {
    if (added != 0) {
      coefficients[model.layout.columns()[Layout.LEVEL]] += added;
    }
    return coefficients;
  }

  @Override
  public double zeroShare(int t) {
    return means.zeroShare(model.steps.first(t));
  }

  @Override
  public double seasonalIndex(int row) {
    return means.indices().total(row);
  }

  @Override
  public double noise(int t) {
    return model.isNormal()
        ? Math.sqrt(means.noise()[model.steps.first(t)])
        : Math.hypot(
            model.scales.noise() * Math.sqrt(model.observationsPerStep),
            Math.sqrt(zeroShare(t) / (1 - zeroShare(t))));
  }

  @Override
  public Jump jump(ChangeRegions.Region region, int site, double probability) {
    double[] sums =
        means.jumpsWithin(model.steps.first(region.lower()), model.steps.first(region.upper()), d);
    Arrays.setAll(sums, j -> sums[j] / probability);
    double[] coefficients = model.layout.coefficients(sums, 0);
    double noise = sums[Layout.NOISE];
    return model.hasZeros()
        ? new Jump(withLevel(coefficients, noise), 0, noise)
        : new Jump(coefficients, noise, 0);
  }

  @Override
  public double wander(ChangeRegions.Region region, double steps) {
    double noise = Math.min(noise(region.lower() - 1), noise(region.upper()));
    double[] variances = new double[sample.size()];
    for (int i = 0; i < variances.length; i++) {
      Values values = sample.get(i);
      for (int j = 0; j < d; j++) {
        boolean isSlope = j == Layout.SLOPE && model.layout.hasSlope();
        double reach = isSlope ? Math.min(steps / Math.sqrt(3), 1 / (1 - values.damping)) : 1;
        variances[i] += values.drift[j] * steps * reach * reach;
      }
      double correlated =
          model.hasOneNoise() ? values.correlation * noise * noise : values.correlatedVariance(1);
      variances[i] += 2 * correlated * (1 - Math.pow(values.correlation, steps));
    }
    // Commons Math's median would cost a new JVM a dozen classes.
    Arrays.sort(variances);
    return Math.sqrt((variances[(variances.length - 1) / 2] + variances[variances.length / 2]) / 2);
  }

  @Override
  public boolean driftCanStep() {
    return true;
  }

  @Override
  public void visitDraws(int most, DrawVisitor visitor) {
    double[] path = new double[model.length() * d];
    Conditional conditional = new Conditional(fit, Variates.stream(1, -5));
    fit.visit(
        fit.spaced(most),
        conditional.labels,
        (draw, number) -> {
          monitor.check();
          conditional.use(draw);
          conditional.draw(path);
          visitor.visit(
              step -> {
                int t = model.steps.first(step);
                double counted = draw.values().logCounted(conditional.labels.scaleAt(t));
                return withLevel(model.layout.coefficients(path, t * d), counted);
              },
              model.steps.ofAll(draw.sites()));
        });
  }

  @Override
  public double[] outliers(double leastProbability) {
    DoubleStream.Builder table = DoubleStream.builder();
    for (int t = 0; t < outlierShares.length; t++) {
      if (outlierShares[t] > leastProbability) {
        double expected =
            model
                .base()
                .family()
                .inverseLink(model.signal(t, means.path(), t * d) + seasonalIndex(t));
        table.add(t + 1).add(outlierShares[t]).add(expected);
      }
    }
    return table.build().toArray();
  }
}
