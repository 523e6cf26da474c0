package org.dglmppm.facade;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.dglmppm.additive.shared.JointChain;
import org.dglmppm.numeric.Require;

/** Named row-major tables, and the partitions if the task drew any. */
final class Result {
  record Table(List<String> columns, double[] values) {}

  final Map<String, Table> tables = new LinkedHashMap<>();
  byte[] partitions = {};

  /** Null unless the task holds a series for a joint chain. */
  JointChain.Series member;

  Result with(String name, List<String> columns, double... values) {
    tables.put(name, new Table(columns, values));
    return this;
  }

  Result with(String name, double... values) {
    return with(name, List.of(name), values);
  }

  /** Adds a table with a column for each item, and a row for each measure of it. */
  <T> Result withColumns(
      String name, List<String> columns, List<T> items, List<ToDoubleFunction<T>> measures) {
    return with(
        name,
        columns,
        measures.stream()
            .flatMapToDouble(measure -> items.stream().mapToDouble(measure))
            .toArray());
  }

  Table table(String name) {
    Require.that(
        tables.containsKey(name), "the result has no table \"%s\", only %s", name, tables.keySet());
    return tables.get(name);
  }
}
