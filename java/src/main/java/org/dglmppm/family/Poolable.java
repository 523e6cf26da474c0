package org.dglmppm.family;

/** A family in which observations that share a mean act as one, with their gains added up. */
public interface Poolable {
  /** Returns the sum of the log kernels of observations whose gains come to (a, b). */
  double logPooledKernel(double a, double b, double alpha, double beta);
}
