package org.dglmppm.additive.smc;

import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Values;
import org.dglmppm.inference.OnlineModel;

/** One history of labels, as far as it bears on the future. Its filtered state lies elsewhere. */
public final class Particle {
  /** This many rows' outlier labels are kept, which a double can hold exactly. */
  public static final int REMEMBERED = OnlineModel.REMEMBERED;

  public Values values;
  public LabelPrior prior;
  public double weight;

  /** The noise's variance over that of the first row. */
  public double scale = 1;

  /** The steps in the current block. */
  public int age;

  /** The time from its first step to its last, as the hazard counts it. */
  public double clockAge;

  /** Bit i says that the row i rows back was an outlier. */
  public long recentOutliers;

  // Those of the whole history.
  public int breaks;
  public int outliers;

  Particle(AdditiveModel model, Values values, double weight) {
    this.weight = weight;
    use(model, values);
  }

  Particle(Particle parent) {
    values = parent.values;
    prior = parent.prior;
    weight = parent.weight;
    scale = parent.scale;
    age = parent.age;
    clockAge = parent.clockAge;
    recentOutliers = parent.recentOutliers;
    breaks = parent.breaks;
    outliers = parent.outliers;
  }

  void use(AdditiveModel model, Values next) {
    values = next;
    prior = new LabelPrior(model, next);
  }

  public boolean endsInOutlier() {
    return (recentOutliers & 1) != 0;
  }

  /** Adds a row to the history, by which the block ages so much. */
  void extend(boolean startsStep, double hazard, boolean afterBreak, boolean isOutlier) {
    clockAge = afterBreak || age == 0 ? 0 : clockAge + (startsStep ? hazard : 0);
    age = afterBreak ? 1 : age + (startsStep ? 1 : 0);
    breaks += afterBreak ? 1 : 0;
    outliers += isOutlier ? 1 : 0;
    recentOutliers = ((recentOutliers << 1) + (isOutlier ? 1 : 0)) & ((1L << REMEMBERED) - 1);
  }
}
