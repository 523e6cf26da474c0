package org.dglmppm.facade;

import java.util.Locale;

/** The end of a job whose heap ran out. */
final class HeapExhaustedException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  HeapExhaustedException(Throwable cause) {
    super(
        String.format(
            Locale.ROOT,
            "the Java heap of %d MB ran out; use fewer draws, or enlarge the heap",
            Runtime.getRuntime().maxMemory() >> 20),
        cause);
  }
}
