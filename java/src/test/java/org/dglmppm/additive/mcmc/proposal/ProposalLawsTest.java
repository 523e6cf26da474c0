package org.dglmppm.additive.mcmc.proposal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.additive.model.Values;
import org.dglmppm.numeric.Variates;
import org.dglmppm.prior.Prior;
import org.dglmppm.support.AdditiveCase;
import org.dglmppm.support.MonteCarlo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProposalLawsTest {
  private static final int DRAWS = 40_000;

  private final SplittableRandom random = new SplittableRandom(1);

  /** Weighed by any other density over their own, a law's draws have a mean of 1. */
  @Test
  void aGroupIsDrawnFromItsOwnDensity() {
    int one = AdditiveModel.DISPERSION;
    int other = AdditiveModel.CORRELATION;
    List<double[]> group =
        Stream.generate(
                () -> {
                  double[] point = new double[AdditiveModel.SHARED];
                  point[one] = 2 * random.nextGaussian();
                  point[other] = 1 + point[one] + random.nextGaussian();
                  return point;
                })
            .limit(500)
            .toList();
    SlabScale plain = SlabScale.of(new Prior.LogNormal(0, 1));
    ModeLaw law = new ModeLaw(group, new int[] {one, other}, new SlabScale[] {plain, plain});
    double[] ratios = new double[DRAWS];
    double covariance = 0;
    for (int i = 0; i < DRAWS; i++) {
      double[] drawn = law.draw(new double[AdditiveModel.SHARED], random);
      double squares = Math.pow(drawn[one], 2) + Math.pow(drawn[other] - 1, 2);
      double density = law.density(new double[] {drawn[one], drawn[other]}, new double[2]);
      ratios[i] = Math.exp(-0.5 * squares) / (2 * Math.PI * density);
      covariance += drawn[one] * (drawn[other] - 1) / DRAWS;
    }
    assertEquals(1, StatUtils.mean(ratios), 4 * MonteCarlo.standardError(ratios));
    assertTrue(covariance > 3, "the draws follow the group's correlation");
  }

  /** Weighed by the prior over their own density, the draws must give the prior back. */
  @ParameterizedTest
  @CsvSource({"0.5, 0.1, 1.5", "0.7, -1, 1.5", "0.3, 0, -3", "0, 0.1, 0"})
  void aGroupThatIsPartlyOffIsDrawnFromItsOwnDensity(double off, double low, double centre) {
    Prior prior = new Prior.Slab(off, low, 1, false);
    List<double[]> group =
        Stream.generate(() -> new double[] {centre + 2 * random.nextGaussian()}).limit(40).toList();
    SlabScale scale = SlabScale.of(prior);
    ModeLaw law = new ModeLaw(group, new int[] {0}, new SlabScale[] {scale});
    double[][] weighed = new double[3][DRAWS];
    for (int i = 0; i < DRAWS; i++) {
      double drawn = law.draw(new double[1], random)[0];
      double strength = scale.strength(drawn);
      assertEquals(prior.value(drawn) == 0, Double.isNaN(strength));
      double density =
          scale.slope(drawn, strength) * law.density(new double[] {strength}, new double[1]);
      weighed[0][i] = Math.exp(prior.logDensity(drawn)) / density;
      weighed[1][i] = prior.value(drawn) == 0 ? weighed[0][i] : 0;
      weighed[2][i] = prior.value(drawn) * weighed[0][i];
    }
    double[] expected = {1, off, (1 - off) * (low + 1) / 2};
    for (int j = 0; j < expected.length; j++) {
      double error = MonteCarlo.standardError(weighed[j]);
      assertEquals(expected[j], StatUtils.mean(weighed[j]), 4 * error);
    }
  }

  /** Proposals that have seen only the middle of the prior must still do its tails justice. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 1.5})
  void proposalsKeepThePrior(double shift) {
    AdditiveModel model = new AdditiveCase("gaussian", new double[30]).unknown().model();
    List<double[]> points =
        Stream.generate(() -> random.doubles(model.parameters(), 0, 1).toArray())
            .limit(40)
            .toList();
    ParameterProposals proposals = new ParameterProposals(model, points);
    double[] shifts = new double[DRAWS];
    for (int i = 0; i < DRAWS; i++) {
      double start = model.prior(AdditiveModel.JUMP).draw(random);
      double current = start;
      for (int move = 0; move < 10; move++) {
        ParameterProposals.Step step =
            proposals.propose(AdditiveModel.JUMP, current, shift, random);
        current = Variates.logUniform(random) < step.logOdds() ? step.coordinate() : current;
      }
      shifts[i] = Math.abs(current - 0.5) - Math.abs(start - 0.5);
    }
    assertEquals(0, StatUtils.mean(shifts), 4 * MonteCarlo.standardError(shifts));
    assertTrue(StatUtils.variance(shifts) > 1, "the chain must move");
  }

  /** The likelihood of the breaks over the law's density should hardly vary, and average right. */
  @ParameterizedTest
  @CsvSource({"1, 0, 0.7", "1, 0, 0.4", "3, 24, 0.7"})
  void theRatesAreDrawnFromNearlyTheirPosterior(int minLength, int known, double jump) {
    AdditiveCase source = new AdditiveCase("gaussian", new double[60]).unknown();
    source.minLength = minLength;
    source.known = known > 0 ? new int[] {known} : new int[0];
    AdditiveModel model = source.model();
    int[] breaks = {11, 24, 38, 47};
    double size = model.prior(AdditiveModel.JUMP).coordinate(jump);
    Supplier<Values> prior =
        () -> new Values(model, model.drawCoordinates(random)).with(AdditiveModel.JUMP, size);
    ToDoubleFunction<Values> likelihood =
        values -> Math.exp(new Renewal(model, values).logPartition(breaks, model.length()));
    Values start = prior.get();
    RateLaw law = new RateLaw(model, start);
    law.fit(breaks, start);
    double[] plain = Stream.generate(prior).limit(DRAWS).mapToDouble(likelihood).toArray();
    double[] weighed =
        Stream.generate(() -> law.draw(start, random))
            .limit(DRAWS)
            .mapToDouble(one -> likelihood.applyAsDouble(one) / Math.exp(law.logOverPrior(one)))
            .toArray();
    double error = Math.hypot(MonteCarlo.standardError(plain), MonteCarlo.standardError(weighed));
    assertEquals(StatUtils.mean(plain), StatUtils.mean(weighed), 4 * error);
    double spread = Math.sqrt(StatUtils.variance(weighed)) / StatUtils.mean(weighed);
    assertTrue(spread < 0.25, "the weights vary by " + spread);
  }
}
