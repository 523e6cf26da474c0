package org.dglmppm.discount.filter;

/** What a break does to the state. */
public sealed interface Evolution {
  /** The covariance is divided by the discount. */
  record Discount() implements Evolution {}

  /** The state starts again from its prior: the classic product partition model. */
  record Restart() implements Evolution {}

  /** The state is multiplied by g and gains noise of covariance w; both are row-major. */
  record Linear(double[] g, double[] w) implements Evolution {}
}
