package org.dglmppm.discount.smc;

import java.util.SplittableRandom;
import org.dglmppm.discount.filter.Filter;
import org.dglmppm.discount.model.DiscountModel;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.BreakList;

/**
 * Weighted filter states at one row: the particles of a sequential run, or the draws of a fit. The
 * coordinate and value arrays are shared between members and never modified.
 */
public final class Cloud {
  public final int stateSize;
  public final double[] states;
  public final double[] weights;
  public final double[][] coordinates;
  public final double[][] values;

  /** The rows in each member's current block. */
  public final int[] ages;

  /** Each member's breaks at free sites. */
  public final int[] counts;

  public final BreakList[] histories;
  public int size;

  public Cloud(int capacity, int stateSize) {
    this.stateSize = stateSize;
    states = new double[capacity * stateSize];
    weights = new double[capacity];
    coordinates = new double[capacity][];
    values = new double[capacity][];
    ages = new int[capacity];
    counts = new int[capacity];
    histories = new BreakList[capacity];
  }

  /** Appends a copy of another cloud's member with a new weight, and returns its index. */
  public int add(Cloud source, int member, double weight) {
    System.arraycopy(source.states, member * stateSize, states, size * stateSize, stateSize);
    weights[size] = weight;
    coordinates[size] = source.coordinates[member];
    values[size] = source.values[member];
    ages[size] = source.ages[member];
    counts[size] = source.counts[member];
    histories[size] = source.histories[member];
    return size++;
  }

  /** Gives a filter this member's parameters, and returns where its state lies. */
  public int select(int member, Filter filter) {
    DiscountModel.configure(filter, values[member]);
    return member * stateSize;
  }

  public double totalWeight() {
    double total = 0;
    for (int i = 0; i < size; i++) {
      total += weights[i];
    }
    return total;
  }

  /** Returns {@code count} equally weighted members, picked in proportion to weight. */
  public Cloud resample(int count, SplittableRandom random) {
    Cloud picked = new Cloud(count, stateSize);
    for (int member : Variates.systematic(weights, size, count, random)) {
      picked.add(this, member, 1.0 / count);
    }
    return picked;
  }
}
