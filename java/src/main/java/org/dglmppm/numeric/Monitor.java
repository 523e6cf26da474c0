package org.dglmppm.numeric;

import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;

/** Carries progress out of a computation and a request to stop into it. */
public final class Monitor {
  private final AtomicLong done = new AtomicLong();
  private volatile long total = 1;
  private volatile double stageStart;
  private volatile double stageWidth = 1;
  private volatile boolean cancelled;
  private final Monitor owner;

  public Monitor() {
    this(null);
  }

  private Monitor(Monitor owner) {
    this.owner = owner;
  }

  /** Returns a monitor for a part of the work: it stops with this one, but reports nothing. */
  public Monitor silent() {
    return new Monitor(this);
  }

  /** Starts the count again, out of {@code units}. */
  public void expect(long units) {
    done.set(0);
    total = Math.max(1, units);
  }

  /** Starts a stage of {@code units} that fills this share of what is left of the bar. */
  public void stage(double share, long units) {
    double reached = fraction();
    expect(units);
    stageStart = reached;
    stageWidth = share * (1 - reached);
  }

  /** Records finished work, and stops the caller if asked to. */
  public void advance(long units) {
    done.addAndGet(units);
    check();
  }

  /** Throws {@link CancellationException} once {@link #cancel} has been called. */
  public void check() {
    if (owner != null) {
      owner.check();
    }
    if (cancelled) {
      throw new CancellationException("the job was cancelled");
    }
  }

  public void cancel() {
    cancelled = true;
  }

  public double fraction() {
    return stageStart + stageWidth * Math.min(1, (double) done.get() / total);
  }
}
