package org.dglmppm.posterior;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.dglmppm.model.Scenario;
import org.dglmppm.numeric.Monitor;

/** Posterior probabilities of blocks. */
public final class Relevance {
  /** The first and last row of a block, counted from 1, and its probability. */
  public static final List<String> COLUMNS = List.of("start", "end", "prob");

  private Relevance() {}

  /** Returns the blocks of the scenarios that reach {@code least}, ordered by start and end. */
  public static double[] of(List<Scenario> scenarios, double least, Monitor monitor) {
    Map<Long, Double> blocks = new TreeMap<>();
    for (Scenario scenario : scenarios) {
      monitor.check();
      long start = scenario.from();
      for (int i = 0; i <= scenario.sites().length; i++) {
        long end = i < scenario.sites().length ? scenario.sites()[i] : scenario.to();
        blocks.merge((start << Integer.SIZE) + end, scenario.weight(), Double::sum);
        start = end;
      }
    }
    return blocks.entrySet().stream()
        .filter(block -> block.getValue() >= least)
        .flatMapToDouble(
            block ->
                DoubleStream.of(
                    (int) (block.getKey() >> Integer.SIZE) + 1,
                    block.getKey().intValue(),
                    Math.min(1, block.getValue())))
        .toArray();
  }
}
