package org.dglmppm.numeric;

import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;

/** Carries progress out of a computation and a request to stop into it. */
public final class Monitor {
  private final AtomicLong done = new AtomicLong();
  private volatile long total = 1;
  private volatile boolean cancelled;

  /** Starts the count again, out of {@code units}. */
  public void expect(long units) {
    done.set(0);
    total = Math.max(1, units);
  }

  /** Records finished work, and stops the caller if asked to. */
  public void advance(long units) {
    done.addAndGet(units);
    check();
  }

  /** Throws {@link CancellationException} once {@link #cancel} has been called. */
  public void check() {
    if (cancelled) {
      throw new CancellationException("the job was cancelled");
    }
  }

  public void cancel() {
    cancelled = true;
  }

  public double fraction() {
    return Math.min(1, (double) done.get() / total);
  }
}
