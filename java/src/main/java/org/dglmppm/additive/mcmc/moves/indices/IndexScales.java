package org.dglmppm.additive.mcmc.moves.indices;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.state.ChainState;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Values;
import org.dglmppm.mcmc.Metropolis;
import org.dglmppm.mcmc.Move;
import org.dglmppm.numeric.Fast;

/**
 * Updates the roughness and the drift of each long season's indices, by interweaving (Yu and Meng,
 * 2011): first given the indices, which suits a scale that the data show clearly, and then with the
 * indices stretched along, which suits a faint one.
 */
public final class IndexScales implements Move {
  /** Either conditional law is much narrower than the proposals, and a try costs little. */
  private static final int TRIES = 8;

  private final MoveContext context;
  private final ChainState state;
  private final List<IndexEdits> seasons;

  public IndexScales(MoveContext context) {
    this.context = context;
    state = context.state();
    seasons = IndexEdits.ofEachSeason(context);
  }

  @Override
  public void apply(Metropolis rule) {
    for (IndexEdits edits : seasons) {
      int roughness = AdditiveModel.parameter(edits.phases.term, AdditiveModel.ROUGHNESS);
      int drift = AdditiveModel.parameter(edits.phases.term, AdditiveModel.INDEX_DRIFT);
      double[] indices = state.indices.cells[edits.season];
      int count = edits.phases.count;
      if (state.model.prior(roughness).isSampled()) {
        walk(roughness, scale -> state.indices.logPrior(edits.season, scale), rule);
        stretch(edits, roughness, cell -> indices[cell % count], rule);
      }
      if (state.model.prior(drift).isSampled()) {
        double squares = squaredShocks(indices, count);
        int shocks = indices.length - count;
        walk(drift, sd -> -shocks * Fast.log(sd) - squares / (2 * sd * sd), rule);
        stretch(edits, drift, cell -> indices[cell] - indices[cell % count], rule);
      }
    }
  }

  private void walk(int parameter, DoubleUnaryOperator logDensity, Metropolis rule) {
    ToDoubleFunction<Values> density = values -> logDensity.applyAsDouble(values.get(parameter));
    double current = density.applyAsDouble(state.values);
    for (int i = 0; i < TRIES; i++) {
      current = context.step(parameter, current, density, rule);
    }
  }

  private static double squaredShocks(double[] indices, int count) {
    double total = 0;
    for (int cell = count; cell < indices.length; cell++) {
      double shock = indices[cell] - indices[cell - count];
      total += shock * shock;
    }
    return total;
  }

  private void stretch(IndexEdits edits, int parameter, IntToDoubleFunction part, Metropolis rule) {
    edits.read();
    Values before = state.values;
    double old = before.get(parameter);
    Arrays.setAll(edits.changes, part);
    double slope = edits.likelihood.slope(edits.changes);
    double curvature = edits.curvature();
    walk(parameter, scale -> (scale / old - 1) * (slope - curvature * (scale / old - 1) / 2), rule);
    double growth = state.values.get(parameter) / old - 1;
    for (int cell = 0; cell < edits.changes.length; cell++) {
      edits.changes[cell] *= growth;
    }
    if (growth != 0 && !edits.decide(1, rule)) {
      state.values = before;
    }
  }
}
