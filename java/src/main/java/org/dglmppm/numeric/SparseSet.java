package org.dglmppm.numeric;

/**
 * A set of whole numbers that finds a member's neighbours quickly however far apart they are. A
 * plain bit set scans every word between them, and a tree set boxes each query.
 */
public final class SparseSet {
  private final long[] words;

  /** A bit for each word that has a member. */
  private final long[] occupied;

  private int size;

  /** Holds numbers from 0 to {@code limit}. */
  public SparseSet(int limit) {
    words = new long[(limit >> 6) + 1];
    occupied = new long[(words.length >> 6) + 1];
  }

  public int size() {
    return size;
  }

  public void set(int member, boolean present) {
    int index = member >> 6;
    long old = words[index];
    words[index] = present ? old | (1L << member) : old & ~(1L << member);
    size += Long.bitCount(words[index]) - Long.bitCount(old);
    long others = occupied[index >> 6] & ~(1L << index);
    occupied[index >> 6] = words[index] == 0 ? others : others | (1L << index);
  }

  /** Returns the least member from this number on, or {@code none}. */
  public int ceiling(int from, int none) {
    int index = from >> 6;
    long word = words[index] & (-1L << from);
    if (word == 0) {
      index = wordAfter(index);
      word = index < 0 ? 0 : words[index];
    }
    return word == 0 ? none : (index << 6) + Long.numberOfTrailingZeros(word);
  }

  /** Returns the greatest member below this number, or {@code none}. */
  public int lower(int before, int none) {
    int index = before >> 6;
    long word = words[index] & ((1L << before) - 1);
    if (word == 0) {
      index = wordBefore(index);
      word = index < 0 ? 0 : words[index];
    }
    return word == 0 ? none : (index << 6) + 63 - Long.numberOfLeadingZeros(word);
  }

  private int wordAfter(int index) {
    int at = index >> 6;
    long bits = occupied[at] & (-2L << index);
    while (bits == 0 && ++at < occupied.length) {
      bits = occupied[at];
    }
    return bits == 0 ? -1 : (at << 6) + Long.numberOfTrailingZeros(bits);
  }

  private int wordBefore(int index) {
    int at = index >> 6;
    long bits = occupied[at] & ((1L << index) - 1);
    while (bits == 0 && --at >= 0) {
      bits = occupied[at];
    }
    return bits == 0 ? -1 : (at << 6) + 63 - Long.numberOfLeadingZeros(bits);
  }

  public int[] toArray() {
    int[] members = new int[size];
    for (int i = 0; i < size; i++) {
      members[i] = ceiling(i == 0 ? 0 : members[i - 1] + 1, -1);
    }
    return members;
  }
}
