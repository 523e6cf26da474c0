package org.dglmppm.additive.mcmc.moves;

/**
 * Where in an iteration a move is made. The first four follow each other, and a draw may follow
 * each.
 */
public enum Stage {
  // These hold the path still, and so take no filtering.
  OUTLIERS,
  SPREAD,
  RATES,
  /** These renew the path. The stages below are made within them, with the path integrated out. */
  PATH,
  /** On the parameters of the level, the slope and the noise. */
  CORE_PARAMETERS,
  /** On those of the covariates' effects. */
  EFFECT_PARAMETERS,
  /** On the labels of each block of a sweep. */
  BLOCK
}
