package org.dglmppm.numeric;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Runs numbered tasks on threads that all end before the call returns. */
public final class Parallel {
  private Parallel() {}

  /** Returns the results in task order. The first failure stops the others and is rethrown. */
  public static <T> List<T> map(int tasks, int threads, Monitor monitor, IntFunction<T> task) {
    AtomicReferenceArray<T> results = new AtomicReferenceArray<>(tasks);
    AtomicReference<Throwable> failure = new AtomicReference<>();
    AtomicInteger next = new AtomicInteger();
    Runnable worker =
        () -> {
          try {
            for (int i = next.getAndIncrement(); i < tasks; i = next.getAndIncrement()) {
              results.set(i, task.apply(i));
            }
          } catch (RuntimeException | Error e) {
            failure.compareAndSet(null, e);
            monitor.cancel();
          }
        };
    List<Thread> helpers = new ArrayList<>();
    for (int i = 1; i < Math.min(tasks, threads); i++) {
      Thread helper = new Thread(worker, "dglmppm-worker");
      helper.setDaemon(true);
      helper.start();
      helpers.add(helper);
    }
    worker.run();
    for (Thread helper : helpers) {
      try {
        helper.join();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        monitor.cancel();
      }
    }
    if (failure.get() instanceof Error error) {
      throw error;
    }
    if (failure.get() instanceof RuntimeException exception) {
      throw exception;
    }
    monitor.check();
    return IntStream.range(0, tasks).mapToObj(results::get).toList();
  }
}
