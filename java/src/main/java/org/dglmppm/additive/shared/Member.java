package org.dglmppm.additive.shared;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.dglmppm.additive.mcmc.DrivenChain;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.mcmc.state.Views;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;
import org.dglmppm.additive.model.Renewal;
import org.dglmppm.data.Steps;
import org.dglmppm.numeric.Monitor;

/** One series of a joint chain: its own chain, and where its steps lie on the common grid. */
final class Member {
  final DrivenChain chain;
  final Views views;
  final ChainState state;
  final AdditiveModel model;
  final Steps steps;

  /** The grid's time of each step. */
  final int[] places;

  /** The sites at which an event can break it: between responses, and free to break or not. */
  final BitSet open = new BitSet();

  private final double[] odds;

  Member(JointChain.Series given, Population population, int index, Monitor monitor) {
    AdditiveModel own = given.model();
    places = given.places();
    odds = new double[places.length];
    AdditiveModel copy =
        new AdditiveModel(
            own.base().on(own.series.withOwnOffset()),
            own.layout,
            own.scales,
            own.clock.sharing(odds),
            population.priors(own));
    chain = new DrivenChain(copy, index, given.seed(), monitor);
    views = chain.views();
    state = views.state;
    model = state.model;
    steps = model.steps;
    int[] seen = IntStream.range(0, model.length()).filter(model.response::isObserved).toArray();
    Renewal renewal = state.prior().renewal;
    for (int site = 1; seen.length > 0 && site <= steps.of(seen[seen.length - 1]); site++) {
      open.set(
          site,
          site > steps.of(seen[0])
              && site >= model.cohesion.minLength()
              && renewal.forcedChance(site, places.length) < 0
              && !model.zeroRuns.bars(site));
    }
  }

  /** Returns the site that spans a gap, or 0 if an event there cannot break the series. */
  int siteOf(int gap) {
    int found = Arrays.binarySearch(places, gap);
    int site = found >= 0 ? found : -found - 1;
    return open.get(site) ? site : 0;
  }

  boolean breaksAt(int site) {
    return site > 0 && state.labels.jumps[steps.first(site)] > 0;
  }

  /** Returns the jump of the level at a site with a break; 0 if that is of something else. */
  double levelJump(int site) {
    int row = steps.first(site);
    double[] shocks = new double[model.layout.dimension()];
    state.values.shocks(state.path, row, model.layout.terms().get(0), shocks);
    return state.labels.tracks[0][row] == 0 ? 0 : shocks[Layout.LEVEL];
  }

  /** Brings its prior up to date with the event in a gap. A site may span several. */
  void follow(Events events, int gap) {
    int site = siteOf(gap);
    if (site > 0) {
      odds[site] = 0;
      for (int other = places[site - 1] + 1; other <= places[site]; other++) {
        odds[site] += Events.odds(events.at(other)) * (1 + odds[site]);
      }
    }
  }

  /** Returns what each unit of a further event's odds adds to a break's weight, as a share. */
  double leverage(int site) {
    return leverage(site, steps.of(state.labels.previousBreak(steps.first(site))));
  }

  double leverage(int site, int previousBreak) {
    double own = state.prior().renewal.rememberedChance(site - previousBreak, site);
    return (1 + odds[site]) / Math.max(1e-300, own + odds[site]);
  }
}
