package org.dglmppm.numeric;

import java.util.BitSet;

/**
 * A set of whole numbers that finds a member's neighbours quickly however far apart they are. A
 * plain bit set scans every word between them, and a tree set boxes each query.
 */
public final class SparseSet {
  private final long[] words;
  private final BitSet occupied = new BitSet();
  private int size;

  /** Holds numbers from 0 to {@code limit}. */
  public SparseSet(int limit) {
    words = new long[(limit >> 6) + 1];
  }

  public int size() {
    return size;
  }

  public void set(int member, boolean present) {
    int index = member >> 6;
    long old = words[index];
    words[index] = present ? old | (1L << member) : old & ~(1L << member);
    size += Long.bitCount(words[index]) - Long.bitCount(old);
    occupied.set(index, words[index] != 0);
  }

  /** Returns the least member from this number on, or {@code none}. */
  public int ceiling(int from, int none) {
    int index = from >> 6;
    long word = words[index] & (-1L << from);
    if (word == 0) {
      index = occupied.nextSetBit(index + 1);
      word = index < 0 ? 0 : words[index];
    }
    return word == 0 ? none : (index << 6) + Long.numberOfTrailingZeros(word);
  }

  /** Returns the greatest member below this number, or {@code none}. */
  public int lower(int before, int none) {
    int index = before >> 6;
    long word = words[index] & ((1L << before) - 1);
    if (word == 0) {
      index = occupied.previousSetBit(index - 1);
      word = index < 0 ? 0 : words[index];
    }
    return word == 0 ? none : (index << 6) + 63 - Long.numberOfLeadingZeros(word);
  }

  public int[] toArray() {
    int[] members = new int[size];
    for (int i = 0; i < size; i++) {
      members[i] = ceiling(i == 0 ? 0 : members[i - 1] + 1, -1);
    }
    return members;
  }
}
