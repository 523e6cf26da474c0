package org.dglmppm.additive.model;

import org.dglmppm.numeric.Fast;

/**
 * A season's sines and cosines, of which the faster count for less.
 *
 * @param harmonics each position's multiple of the base frequency
 * @param phasing null unless {@link SeasonalIndices} add the finer detail
 */
public record Season(int from, int to, double share, double[] harmonics, Phasing phasing)
    implements Component {
  @Override
  public boolean isPeriodic() {
    return true;
  }

  @Override
  public double weight(int position, double decay) {
    return decay == 0 ? 1 : Fast.exp(-decay * Fast.log(harmonics[position - from]));
  }
}
