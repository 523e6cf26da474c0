package org.dglmppm.numeric;

import java.util.Locale;

/** Argument checks whose messages are fit to show a user. */
public final class Require {
  private static final double MEGABYTE = 1024 * 1024;
  private static final double USABLE_HEAP = 0.8;

  private Require() {}

  /** Throws {@link IllegalArgumentException} with the formatted message unless the test holds. */
  @SuppressWarnings("AnnotateFormatMethod")
  public static void that(boolean holds, String format, Object... arguments) {
    if (!holds) {
      throw new IllegalArgumentException(String.format(Locale.ROOT, format, arguments));
    }
  }

  /** Returns the heap, in MB, that holds these bytes and leaves the collector room. */
  public static double megabytes(double bytes) {
    return bytes / USABLE_HEAP / MEGABYTE;
  }

  /** Refuses work that would not fit the heap, before any of it is allocated. */
  public static void heap(double bytes, String purpose, String remedy) {
    double available = Runtime.getRuntime().maxMemory();
    if (!(bytes <= USABLE_HEAP * available)) {
      throw new HeapTooSmallException(
          String.format(
              Locale.ROOT,
              "%s would need about %.0f MB, but the Java heap is %.0f MB; %s, or enlarge the heap",
              purpose,
              megabytes(bytes),
              available / MEGABYTE,
              remedy),
          megabytes(bytes));
    }
  }
}
