package org.dglmppm.additive.model;

/**
 * The constants of an additive model. Magnitudes are on the link scale, and keep it free of units.
 *
 * @param noise the sd of what a step observes, roughly
 * @param rowNoise that of one of its rows
 * @param floor the least noise variance, which keeps tied values from collapsing it
 * @param largestJump the sd at which the mixture of jump sizes stops growing
 * @param plainJump the typical jump below which breaks must be rare, as frequent ones would only
 *     imitate drift; 0 for none
 * @param relativeJump whether jumps grow with the autocorrelation, as noise judged by successive
 *     differences does
 * @param settling the age up to which a block's chance of ending grows, as its square; 0 for none
 * @param joinsZeros whether a long run of zeros is one block; see {@link ZeroRuns}
 */
public record Scales(
    double noise,
    double rowNoise,
    double floor,
    double largestJump,
    double plainJump,
    boolean relativeJump,
    int settling,
    boolean joinsZeros) {}
