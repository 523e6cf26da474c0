package org.dglmppm.family;

/** The two parameters of a conjugate law: mutable, so that the filter allocates nothing. */
public final class Conjugate {
  public double alpha;
  public double beta;
}
