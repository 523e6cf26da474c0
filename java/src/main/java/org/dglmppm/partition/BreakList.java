package org.dglmppm.partition;

/** Breaks from the latest back, sharing their past with other lists; null is the empty list. */
public final class BreakList {
  private final int site;
  private final BreakList earlier;

  public BreakList(int site, BreakList earlier) {
    this.site = site;
    this.earlier = earlier;
  }

  /** Sets {@code breaks[site] = value} at every site of a list. */
  public static void mark(BreakList list, boolean[] breaks, boolean value) {
    for (BreakList node = list; node != null; node = node.earlier) {
      breaks[node.site] = value;
    }
  }
}
