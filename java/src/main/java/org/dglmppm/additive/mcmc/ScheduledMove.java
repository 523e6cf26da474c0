package org.dglmppm.additive.mcmc;

import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.dglmppm.additive.mcmc.moves.MoveContext;
import org.dglmppm.additive.mcmc.moves.Stage;
import org.dglmppm.additive.mcmc.moves.Tuning;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.mcmc.Move;

/**
 * One row of the {@link MoveSchedule}.
 *
 * @param applies whether a model has it
 * @param rate how often it is made on average, each time that its stage comes
 */
record ScheduledMove(
    String name,
    Stage stage,
    Predicate<AdditiveModel> applies,
    ToDoubleFunction<Tuning> rate,
    Function<MoveContext, Move> build) {}
