package org.dglmppm.facade;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.dglmppm.numeric.Monitor;

/** A task on its own thread, so that the caller can watch it and stop it. */
final class Job {
  final Monitor monitor = new Monitor();
  private final CountDownLatch finished = new CountDownLatch(1);
  private volatile Result result;
  private volatile Throwable failure;

  void start(Function<Monitor, Result> task) {
    Thread thread = new Thread(() -> run(task), "dglmppm-job");
    thread.setDaemon(true);
    thread.start();
  }

  private void run(Function<Monitor, Result> task) {
    try {
      result = task.apply(monitor);
    } catch (RuntimeException | Error e) {
      failure = e;
    } finally {
      finished.countDown();
    }
  }

  boolean await(long milliseconds) {
    try {
      return finished.await(milliseconds, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("interrupted while waiting for the job");
    }
  }

  /** Waits for the result, and rethrows whatever stopped the task. */
  Result result() {
    await(Long.MAX_VALUE);
    if (failure instanceof OutOfMemoryError) {
      throw new HeapExhaustedException(failure);
    }
    if (failure instanceof IllegalArgumentException refusal) {
      throw refusal;
    }
    if (failure != null) {
      throw new IllegalStateException("the engine failed: " + failure, failure);
    }
    return result;
  }
}
