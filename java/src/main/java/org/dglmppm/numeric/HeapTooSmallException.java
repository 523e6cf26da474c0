package org.dglmppm.numeric;

/** The refusal of work that would not fit the heap. */
public final class HeapTooSmallException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final double megabytes;

  HeapTooSmallException(String message, double megabytes) {
    super(message);
    this.megabytes = megabytes;
  }

  /** Returns about the heap that the work needs. */
  public double megabytes() {
    return megabytes;
  }
}
