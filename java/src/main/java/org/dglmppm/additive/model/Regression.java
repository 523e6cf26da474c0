package org.dglmppm.additive.model;

/** The effects of covariates. */
public record Regression(int from, int to, double share) implements Component {}
