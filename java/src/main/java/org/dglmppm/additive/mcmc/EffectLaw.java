package org.dglmppm.additive.mcmc;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Term;

/**
 * Where one covariate's or season's effect has been seen to jump, and how it drifts with and
 * without that jump.
 *
 * @param steps those of the jumps seen
 * @param seen the share of the draws that had one
 */
record EffectLaw(int track, int[] steps, double seen, Archive withJump, Archive withoutJump) {
  /** A jump is offered up to this many steps from one that was seen. */
  private static final int REACH = 3;

  /** An effect that jumps in fewer draws than this is not worth a pass of the filter. */
  private static final double LEAST_SHARE = 0.04;

  /** Returns the laws of the effects that may either jump or drift, and have jumped. */
  static List<EffectLaw> learn(AdditiveModel model, List<Grouping.Visit> visits) {
    List<EffectLaw> laws = new ArrayList<>();
    for (int track = 0; track < model.layout.terms().size(); track++) {
      Term term = model.layout.terms().get(track);
      int own = track;
      int[] steps =
          visits.stream().mapToInt(visit -> visit.loneJumps()[own]).filter(s -> s > 0).toArray();
      double seen = (double) steps.length / visits.size();
      if (term.from() >= model.layout.first()
          && model.prior(AdditiveModel.parameter(track, AdditiveModel.DRIFT)).isSampled()
          && seen > LEAST_SHARE) {
        Archive withJump = archive(model, visits, track, 1);
        laws.add(new EffectLaw(track, steps, seen, withJump, archive(model, visits, track, 0)));
      }
    }
    return laws;
  }

  private static Archive archive(
      AdditiveModel model, List<Grouping.Visit> visits, int track, int jumps) {
    return new Archive(
        model,
        visits.stream()
            .filter(visit -> Integer.signum(visit.loneJumps()[track]) == jumps)
            .map(Grouping.Visit::coordinates)
            .toList());
  }

  /** Draws a step, which may lie outside the series. */
  int drawStep(SplittableRandom random) {
    return steps[random.nextInt(steps.length)] + random.nextInt(-REACH, REACH + 1);
  }

  double chance(int step) {
    int near = 0;
    for (int seen : steps) {
      near += Math.abs(seen - step) <= REACH ? 1 : 0;
    }
    return near / (steps.length * (2.0 * REACH + 1));
  }
}
