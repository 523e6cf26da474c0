package org.dglmppm.additive.model;

/**
 * The magnitudes, on the link scale, that keep the model free of units.
 *
 * @param noise the sd of one observation, roughly
 * @param floor the least noise variance, which keeps tied values from collapsing it
 * @param largestJump the sd at which the ladder of jump sizes stops growing
 * @param relativeJump whether jumps grow with the autocorrelation, as noise judged by successive
 *     differences does
 */
public record Scales(double noise, double floor, double largestJump, boolean relativeJump) {}
