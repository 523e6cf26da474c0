package org.dglmppm.additive.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/**
 * Covariates whose rows repeat, as those of a season or a factor do.
 *
 * @param ofRow the pattern of each row; 0 where there is no response
 * @param covariates those of each pattern
 * @param inverse turns the effects of the patterns into the coefficients, one in each row
 */
public record Patterns(byte[] ofRow, double[][] covariates, double[][] inverse) {
  /** A season's columns repeat only as far as their sines are rounded. */
  private static final double TOLERANCE = 1e-12;

  /** Coefficients must follow from the effects with little loss of digits. */
  private static final double WORST_CONDITION = 1e3;

  /** Returns null unless there are about as many patterns as covariates. */
  static Patterns find(double[] z, int width, Response response) {
    if (width < 3 || width >= Byte.MAX_VALUE) {
      return null;
    }
    byte[] ofRow = new byte[z.length / width];
    List<double[]> found = new ArrayList<>();
    for (int t = 0; t < ofRow.length; t++) {
      if (response.isObserved(t)) {
        int pattern = 0;
        while (pattern < found.size() && !matches(found.get(pattern), z, t * width)) {
          pattern++;
        }
        if (pattern > width) {
          return null;
        }
        if (pattern == found.size()) {
          found.add(Arrays.copyOfRange(z, t * width, (t + 1) * width));
        }
        ofRow[t] = (byte) pattern;
      }
    }
    return found.size() < width ? null : invert(ofRow, found.toArray(new double[0][]));
  }

  private static boolean matches(double[] pattern, double[] z, int at) {
    for (int j = 0; j < pattern.length; j++) {
      if (Math.abs(pattern[j] - z[at + j]) > TOLERANCE) {
        return false;
      }
    }
    return true;
  }

  private static Patterns invert(byte[] ofRow, double[][] covariates) {
    SingularValueDecomposition parts =
        new SingularValueDecomposition(new Array2DRowRealMatrix(covariates));
    return parts.getConditionNumber() < WORST_CONDITION
        ? new Patterns(ofRow, covariates, parts.getSolver().getInverse().getData())
        : null;
  }
}
