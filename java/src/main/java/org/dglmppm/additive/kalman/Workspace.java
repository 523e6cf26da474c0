package org.dglmppm.additive.kalman;

import org.dglmppm.additive.model.AdditiveModel;

/** The row-sized scratch arrays that one thread's filters share, whatever their frames. */
public final class Workspace {
  final double[] precision;
  final double[] surprise;
  final double[] gain;

  /** The standardised shocks of a simulated path, and then the path itself. */
  final double[] shocks;

  /** Its standardised observation errors. */
  final double[] errors;

  public Workspace(AdditiveModel model) {
    int n = model.length();
    precision = new double[n];
    surprise = new double[n];
    errors = new double[n];
    gain = new double[n * model.layout.dimension()];
    shocks = new double[gain.length];
  }
}
