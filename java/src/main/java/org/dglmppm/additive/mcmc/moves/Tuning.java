package org.dglmppm.additive.mcmc.moves;

import java.util.Optional;
import java.util.SplittableRandom;
import org.dglmppm.additive.mcmc.proposal.ModeMixtureProposal;
import org.dglmppm.additive.mcmc.proposal.ParameterProposals;
import org.dglmppm.additive.mcmc.state.Block;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Layout;

/**
 * What warm-up has learned of one chain. Immutable.
 *
 * @param boldness outside the Normal family, the share of the blocks and of the path's variance
 *     that a proposal for the whole series renews
 * @param marks the usual number of breaks, with some weight for the outliers
 * @param breaks that of breaks alone
 * @param effectJumps that of jumps in the covariates' effects
 * @param confounding roughly how much of the data those effects and the level contest, from 0 to 1
 * @param modeShare how often jumps between modes are worth trying, from 0 to 1
 * @param slow whether the chains have proved slow, and so get the dearer moves too
 * @param stepsOnly whether the level may neither drift nor the noise be autocorrelated, for now
 */
public record Tuning(
    AdditiveModel model,
    ParameterProposals proposals,
    Optional<ModeMixtureProposal> modes,
    double boldness,
    double marks,
    double breaks,
    double effectJumps,
    double confounding,
    double modeShare,
    boolean slow,
    boolean stepsOnly) {
  /** Below this many rows, the work at a block's edges outweighs that inside it. */
  private static final int SHORTEST_BLOCK = 8;

  /** Blocks this long already hold most of a change's likely places. */
  private static final int USUAL_BLOCK = 64;

  /** Long blocks are dear, and only a vague change needs them. */
  private static final double LONG_BLOCK_SHARE = 0.06;

  /** Below this boldness, windows take over most of the work of proposals for the whole series. */
  private static final double WINDOWS_BELOW = 0.6;

  /** At least this share of those are still made. */
  private static final double LEAST_GLOBAL_SHARE = 0.08;

  /** Among more breaks than this, one blind proposal is too little to matter. */
  private static final double FEW_BREAKS = 6;

  public boolean usesWindows() {
    return boldness < WINDOWS_BELOW && model.layout.termAt(Layout.LEVEL) >= 0;
  }

  /** Returns the share of the updates of the whole series that are worth making. */
  public double globalShare() {
    return usesWindows() ? boldness + LEAST_GLOBAL_SHARE : 1;
  }

  /** Returns the share of blind proposals worth making, as each filters the whole series. */
  public double fewBreaks() {
    return Math.min(1, FEW_BREAKS / breaks);
  }

  /** Draws a block length, mostly one that leaves most blocks without a mark. */
  public int blockLength(int dimension, SplittableRandom random) {
    double usual = Math.min(USUAL_BLOCK, model.length() / (3.5 * marks + 2));
    double stretch = random.nextDouble() < LONG_BLOCK_SHARE ? 16 : 2;
    double length = Math.max(Math.max(SHORTEST_BLOCK, dimension), usual);
    if (!model.steps.isPlain() && random.nextBoolean()) {
      // That length suits outliers; a break can move only within a block of several steps.
      double steps = Math.min(USUAL_BLOCK, model.steps.count() / (2 * breaks + 2));
      length = Math.max(length, Math.max(SHORTEST_BLOCK, steps) * model.steps.rowsPerStep());
    }
    return (int)
        Math.min(Block.longest(model), length * Math.pow(stretch, random.nextDouble()) / 1.4);
  }
}
