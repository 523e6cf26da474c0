package org.dglmppm.additive.mcmc.state;

import org.dglmppm.additive.kalman.Frame;
import org.dglmppm.additive.kalman.Kalman;
import org.dglmppm.additive.kalman.Scores;
import org.dglmppm.additive.kalman.Splice;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.model.Component;
import org.dglmppm.additive.model.LabelPrior;
import org.dglmppm.additive.model.Labels;

/**
 * A run of rows between the filter's moments on its left and a message from its right. Any change
 * to its labels is scored exactly, with the state integrated out, at the cost of these rows alone.
 */
public final class Block {
  /** Scores are kept for a whole block, so this many steps bound their memory. */
  private static final int LONGEST = 512;

  public final Frame frame;
  public final Labels labels;
  public final Scores scores;

  /** The moments before the block. */
  public final double[] start;

  /** The message after the block, and the moments under which it was found. */
  public final double[] message;

  public final double[] reference;

  public LabelPrior prior;
  public int from;
  public int to;

  /** Jumps may be edited from this row on, and jumps and outliers before {@link #limit}. */
  public int firstSite;

  public int limit;

  private final Kalman kalman;
  private final Splice splice;
  private final double[] end;
  private final double[] moved;
  private final double[] front;
  private boolean filtered;
  private boolean smoothed;

  /** Up to a constant; NaN until asked for. */
  private double logLikelihood;

  public Block(Kalman kalman) {
    this.kalman = kalman;
    frame = kalman.frame;
    labels = frame.labels;
    scores = new Scores(frame.d, longest(frame.model));
    splice = new Splice(frame.d);
    start = new double[frame.d * (frame.d + 1)];
    message = start.clone();
    reference = start.clone();
    end = start.clone();
    moved = start.clone();
    front = start.clone();
  }

  /** Returns the most rows in a block. */
  public static int longest(AdditiveModel model) {
    return (int)
        Math.min(Math.min(Short.MAX_VALUE, model.length()), LONGEST * model.steps.rowsPerStep());
  }

  /** Moves to other rows; {@code current} says that the filter last ran over them as they are. */
  public void open(int first, int last, boolean current) {
    from = first;
    to = last;
    filtered = current;
    smoothed = false;
    logLikelihood = Double.NaN;
    if (current) {
      System.arraycopy(reference, 0, end, 0, end.length);
      System.arraycopy(message, 0, moved, 0, moved.length);
    }
  }

  public void set(int track, int t, int size) {
    labels.set(track, t, size);
    filtered = false;
    smoothed = false;
  }

  private void filter() {
    System.arraycopy(start, 0, end, 0, end.length);
    logLikelihood =
        kalman.filter(from, to, end)
            + (frame.isLevelAlone()
                ? splice.moveLevel(message, reference, end, moved)
                : splice.move(message, reference, end, moved));
    filtered = true;
  }

  /** Returns the log posterior of the labels, up to a constant; NaN if rounding has lost it. */
  public double logPosterior() {
    double logPrior = prior.logLocal(labels, from, to);
    if (logPrior == Double.NEGATIVE_INFINITY) {
      return logPrior;
    }
    if (!filtered || Double.isNaN(logLikelihood)) {
      filter();
    }
    return logLikelihood + logPrior;
  }

  /** Fills the scores, with the joint ones of a term of several columns unless it is null. */
  public void score(Component wide) {
    scores.begin(from, to, wide);
    smooth(scores);
  }

  private void smooth(Scores into) {
    if (!filtered) {
      filter();
    }
    System.arraycopy(moved, 0, front, 0, front.length);
    kalman.smooth(from, to, front, into);
    smoothed = true;
  }

  /** Returns the message before the block. */
  public double[] front() {
    if (!smoothed) {
      smooth(null);
    }
    return front;
  }

  /** Returns the moments after the block. */
  public double[] end() {
    if (!filtered) {
      System.arraycopy(start, 0, end, 0, end.length);
      kalman.skim(from, to, end);
    }
    return end;
  }
}
